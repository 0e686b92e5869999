// A function may keep data below its stack pointer, while every register is in use.
// expect: clean
// needs: machine-code
#include "case.h"
/* Each fills the red zone from `words`, reads through every register, and sums the red zone. */
long by_stack_pointer(const long *words), by_frame_pointer(const long *words),
    by_copied_pointer(const long *words);
__asm__(".macro summer name, pointer, prologue, epilogue\n"
        ".globl \\name; .type \\name, @function\n"
        "\\name: .cfi_startproc\n"
        "  \\prologue\n"
        "  .irp n, 1, 2, 3, 4, 5, 6, 7, 8, 9, 10, 11, 12, 13, 14, 15, 16\n"
        "    mov 8 * \\n(%rdi), %rax; mov %rax, -8 * \\n(\\pointer)\n"
        "  .endr\n"
        "  .irp r, rax, rcx, rdx, r8, r9, r10, r11\n"
        "    xor %\\r, %\\r\n"
        "  .endr\n"
        "  add (%rdi,%rcx), %rax; add (%rdi,%rdx), %ax; add (%rdi,%r8), %al\n"
        "  .irp r, rcx, rdx, r8, r9, r10, r11\n"
        "    add %\\r, %rax\n"
        "  .endr\n"
        "  .irp n, 1, 2, 3, 4, 5, 6, 7, 8, 9, 10, 11, 12, 13, 14, 15, 16\n"
        "    add -8 * \\n(\\pointer), %rax\n"
        "  .endr\n"
        "  \\epilogue\n"
        "  ret; .cfi_endproc; .size \\name, . - \\name\n"
        ".endm\n"
        ".macro enter_frame\n"
        "  push %rbp; .cfi_def_cfa_offset 16; .cfi_offset %rbp, -16\n"
        "  mov %rsp, %rbp; .cfi_def_cfa_register %rbp\n"
        ".endm\n"
        ".macro leave_frame\n"
        "  pop %rbp; .cfi_def_cfa %rsp, 8\n"
        ".endm\n"
        ".macro copy_pointer\n"
        "  mov %rsp, %rsi\n"
        ".endm\n"
        ".pushsection .text\n"
        "summer by_stack_pointer, %rsp, nop, nop\n"
        "summer by_frame_pointer, %rbp, enter_frame, leave_frame\n"
        "summer by_copied_pointer, %rsi, copy_pointer, nop\n"
        ".popsection\n");
void *sum(void *p)
{
    long words[17];
    for (int i = 0; i < 17; i++)
        words[i] = i;
    assert(by_stack_pointer(words) == 136);
    assert(by_frame_pointer(words) == 136);
    assert(by_copied_pointer(words) == 136);
    return p;
}
int main(void)
{
    many(2, sum);
}
