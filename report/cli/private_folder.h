/* A temporary folder that every process of a run can write in, whichever user it becomes. */
#ifndef PERMSAN_CLI_PRIVATE_FOLDER_H
#define PERMSAN_CLI_PRIVATE_FOLDER_H

#include <stdbool.h>

/* The first call makes it. Its path has no space or colon. */
const char *private_folder(void);

/* Removes it now, or keeps it for good. Without this call it goes at exit. */
void private_folder_finish(bool keep);

#endif
