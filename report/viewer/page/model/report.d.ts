// The document that `permsan report --format json` writes, as far as the page reads it.

interface Frame {
  function?: string;
  file?: string;
  line?: number;
  column?: number;
  module?: string;
  offset?: string;
}

interface HeldLock {
  name?: string;
  address?: string;
  shared?: boolean;
}

interface FindingEvent {
  what?: string;
  thread?: number;
  text?: string;
  needed?: string;
  held?: string;
  address?: string;
  size?: number;
  locks?: HeldLock[];
  site?: Frame;
  stack?: Frame[];
}

interface FindingObject {
  kind?: string;
  name?: string;
  address?: string;
  module?: string;
  thread?: number;
  block_size?: number;
  stack?: Frame[];
}

interface FindingThread {
  thread: number;
  name?: string;
  parent?: number;
  stack?: Frame[];
}

interface Transfer {
  from: string;
  to: string;
  amount: string;
  text?: string;
  stack?: Frame[];
}

interface Holder {
  name: string;
  held: string;
  view?: number;
  role?: string;
}

interface Ledger {
  transfers?: Transfer[];
  holders?: Holder[];
}

interface Finding {
  kind: string;
  fingerprint: string;
  certain?: boolean;
  speculative?: boolean;
  message?: string;
  epilogue?: string;
  resource?: string;
  object?: FindingObject;
  events?: FindingEvent[];
  threads?: FindingThread[];
  missing_debug_info?: string[];
  ledger?: Ledger;
  count?: number;
  tests?: string[];
  status?: "new" | "known";
}

interface GoneFinding {
  fingerprint: string;
  kind: string;
  description: string;
}

interface Unchecked {
  program?: string;
  module?: string;
  reason?: string;
}

interface Summary {
  suppressed: number;
  processes: number;
  finished_processes: number;
  functions: { seen: number; checked: number };
  skipped_programs: Unchecked[];
  unchecked_modules: Unchecked[];
  missing_debug_info: string[];
  unused_suppressions: string[];
  errors: string[];
}

interface MergedReport {
  findings: Finding[];
  gone: GoneFinding[];
  summary: Summary;
}

// What report/cli/write_html.c puts around it. Sources are by the path that frames give.
interface SourceFile {
  lines: Record<string, string>;
  read_from?: string;
  edited?: boolean;
}

type Sources = Record<string, SourceFile | undefined>;

interface BaselineWording {
  heading: string;
  descriptions: Record<string, string>;
}

interface PageData {
  report: MergedReport;
  sources: Sources;
  baseline: BaselineWording;
}
