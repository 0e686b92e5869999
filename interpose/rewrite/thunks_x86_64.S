/* See thunks.h. The C code that they call uses no vector register, and so needs no alignment. */
#include "interpose/rewrite/thunks.h"
#include "runtime/shapes.h"

#define RED_ZONE 128
#define SAVED_BYTES 72
#define SPILLED_OPERAND 0 /* in struct spills */
#define ZERO_FLAG_BIT 6
/* A stack that is about to overflow does so here, before the thread is busy. */
#define STACK_NEEDED 2048 /* as in runtime/race/gate.h */

#define DW_CFA_val_expression 0x16
#define DW_OP_deref 0x06
#define DW_OP_const1u 0x08
#define DW_OP_minus 0x1c
#define DW_OP_plus_uconst 0x23
#define DW_RIP 16

.macro BEGIN name
    .p2align 4
    .globl \name
    .hidden \name
    .type \name, @function
\name:
    .cfi_startproc
.endm

.macro END name
    .cfi_endproc
    .size \name, . - \name
.endm

/* The caller is the original instruction, whose address lies `offset` after the return address. */
.macro CALLED_FROM_COPY offset
    .cfi_signal_frame
    .cfi_def_cfa_offset RED_ZONE + 8
    .cfi_escape DW_CFA_val_expression, DW_RIP, 7, DW_OP_const1u, RED_ZONE + 8, DW_OP_minus, \
        DW_OP_deref, DW_OP_plus_uconst, \offset, DW_OP_deref
.endm

.macro SAVE operand
    pushq \operand
    .cfi_adjust_cfa_offset 8
.endm

.macro RESTORE operand
    popq \operand
    .cfi_adjust_cfa_offset -8
.endm

.macro SAVE_REGISTERS
    .irp reg, rax, rcx, rdx, rsi, rdi, r8, r9, r10, r11
    SAVE %\reg
    .endr
    test %eax, -STACK_NEEDED(%rsp)
.endm

.macro RESTORE_REGISTERS
    .irp reg, r11, r10, r9, r8, rdi, rsi, rdx, rcx, rax
    RESTORE %\reg
    .endr
.endm

/* Makes a struct saved_state. */
.macro SAVE_STATE
    pushfq
    .cfi_adjust_cfa_offset 8
    SAVE_REGISTERS
    cld
.endm

.macro RESTORE_STATE
    RESTORE_REGISTERS
    popfq
    .cfi_adjust_cfa_offset -8
.endm

/* `depth` is the number of bytes above which the return address lies. */
.macro CALL_EVENT event, depth
    mov \depth(%rsp), %rdi
    add $THUNK_DATA_OFFSET, %rdi
    mov spills@gottpoff(%rip), %rsi
    mov %fs:SPILLED_OPERAND(%rsi), %rsi
    lea \depth + 8 + RED_ZONE(%rsp), %rdx
    mov %rbp, %rcx
    call \event
.endm

.macro CHECK_THUNK name, event
BEGIN \name
    CALLED_FROM_COPY THUNK_DATA_OFFSET
    SAVE_REGISTERS
    CALL_EVENT \event, SAVED_BYTES
    test %al, %al
    RESTORE_REGISTERS
    ret $RED_ZONE
END \name
.endm

    .text

CHECK_THUNK check_thunk, event_instruction

#define SHAPE_THUNK(shape) CHECK_THUNK shape##_thunk, event_##shape;
ACCESS_SHAPES(SHAPE_THUNK)

BEGIN check_backward_thunk
    CALLED_FROM_COPY THUNK_DATA_OFFSET
    SAVE_STATE
    CALL_EVENT event_instruction, (SAVED_BYTES+8)
    btsq $ZERO_FLAG_BIT, SAVED_BYTES(%rsp)
    test %al, %al
    jz 1f
    btrq $ZERO_FLAG_BIT, SAVED_BYTES(%rsp)
1:  RESTORE_STATE
    ret $RED_ZONE
END check_backward_thunk

/* popfq would cost more than all the rest. */
BEGIN done_thunk
    CALLED_FROM_COPY THUNK_DATA_OFFSET
    .irp reg, rax, rcx, rdx, rsi, rdi, r8, r9, r10, r11
    SAVE %\reg
    .endr
    lahf
    seto %al
    SAVE %rax
    setz %dil
    movzbl %dil, %edi
    call event_instruction_done
    RESTORE %rax
    add $127, %al
    sahf
    RESTORE_REGISTERS
    ret $RED_ZONE
END done_thunk

BEGIN done_backward_thunk
    CALLED_FROM_COPY THUNK_DATA_OFFSET
    pushfq
    .cfi_adjust_cfa_offset 8
    .irp reg, rax, rcx, rdx, rsi, rdi, r8, r9, r10, r11
    SAVE %\reg
    .endr
    setz %dil
    movzbl %dil, %edi
    cld
    call event_instruction_done
    RESTORE_STATE
    ret $RED_ZONE
END done_backward_thunk

BEGIN irregular_thunk
    CALLED_FROM_COPY THUNK_DATA_OFFSET
    SAVE_STATE
    mov SAVED_BYTES + 8(%rsp), %rdi
    add $THUNK_DATA_OFFSET, %rdi
    mov %rsp, %rsi
    lea SAVED_BYTES + 16 + RED_ZONE(%rsp), %rdx
    mov %rbp, %rcx
    call check_irregular
    RESTORE_STATE
    ret $RED_ZONE
END irregular_thunk

/* The next two return through a second word, so that the first still names the caller. */
BEGIN entry_thunk
    CALLED_FROM_COPY 0
    SAVE $0
    SAVE_STATE
    mov SAVED_BYTES + 16(%rsp), %rdi
    mov (%rdi), %rdi
    call destination_for
    mov %rax, SAVED_BYTES + 8(%rsp)
    RESTORE_STATE
    ret $RED_ZONE + 8
END entry_thunk

BEGIN dispatch_miss_thunk
    .cfi_signal_frame
    .cfi_def_cfa_offset 0
    .cfi_register %rip, %rdx
    lea -RED_ZONE(%rsp), %rsp
    .cfi_adjust_cfa_offset RED_ZONE
    SAVE %rdx
    .cfi_offset %rip, -RED_ZONE - 8
    SAVE $0
    SAVE_STATE
    mov %rdx, %rdi
    mov %rsp, %rsi
    call dispatch_missed
    mov %rax, SAVED_BYTES + 8(%rsp)
    RESTORE_STATE
    ret $RED_ZONE + 8
END dispatch_miss_thunk

/* Each of these tables has a row of eight bytes for each register. */
.macro JUMP_TO_ROW table
    lea \table(%rip), %rax
    mov %edi, %edi
    lea (%rax,%rdi,8), %rax
    jmp *%rax
.endm

BEGIN read_opmask
    test %sil, %sil
    jz 1f
    add $8, %edi
1:  JUMP_TO_ROW 2f
    .p2align 3
2:  .irp n, 0, 1, 2, 3, 4, 5, 6, 7
    kmovw %k\n, %eax
    ret
    .p2align 3
    .endr
    .irp n, 0, 1, 2, 3, 4, 5, 6, 7
    kmovq %k\n, %rax
    ret
    .p2align 3
    .endr
END read_opmask

BEGIN read_vector
    cmp $16, %edi
    jae 1f
    cmp $32, %esi
    ja 1f
    je 2f
    JUMP_TO_ROW 3f
2:  JUMP_TO_ROW 4f
1:  JUMP_TO_ROW 5f
    .p2align 3
3:  .irp n, 0, 1, 2, 3, 4, 5, 6, 7, 8, 9, 10, 11, 12, 13, 14, 15
    movups %xmm\n, (%rdx)
    ret
    .p2align 3
    .endr
4:  .irp n, 0, 1, 2, 3, 4, 5, 6, 7, 8, 9, 10, 11, 12, 13, 14, 15
    vmovups %ymm\n, (%rdx)
    ret
    .p2align 3
    .endr
5:  .irp n, 0, 1, 2, 3, 4, 5, 6, 7, 8, 9, 10, 11, 12, 13, 14, 15, 16, 17, 18, 19, 20, 21, 22, 23, 24, 25, 26, 27, 28, 29, 30, 31
    vmovups %zmm\n, (%rdx)
    ret
    .p2align 3
    .endr
END read_vector

    .section .data.rel.ro, "aw"
    .p2align 3
    .globl thunks
    .hidden thunks
thunks:
    .quad entry_thunk, check_thunk, check_backward_thunk, done_thunk, done_backward_thunk
    .quad irregular_thunk, dispatch_miss_thunk
#define SHAPE_ADDRESS(shape) .quad shape##_thunk;
    ACCESS_SHAPES(SHAPE_ADDRESS)

    .section .note.GNU-stack, "", @progbits
