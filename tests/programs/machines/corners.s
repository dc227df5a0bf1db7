# What compilers and people write, and only SPIM's own assembler takes.
FRAME = 16
        .data
poem:   .asciiz "two
lines\r\\n"
        .byte 1
        .extern count 4
next:   .byte 2
wide:
        .double 0.5
table:  .word $L1, $L2
        addu $t0, $t1, $t2

        .text
main:   addiu $sp, $sp, -16
        sw $ra, -12+FRAME($sp)
        la $a0, poem
        li $v0, 4
        syscall
        la $a0, main            # the start-up code comes first
        jal line
        la $a0, wide            # a label moves with what is aligned after it
        jal line
        la $a0, count
        jal line
        lw $a0, table+8         # an instruction in the data
        jal line
        lw $t0, table+4
        jr $t0
$L1:    jal never_written
$L2:    lw $t0, model           # an instruction is copied over another
        sw $t0, slot
slot:   li $a0, 0
        jal line
        .word 0x24040009        # li $a0, 9
        jalr line
        li $a0, 1
        bnel $0, $0, $L1
        li $a0, 2               # passed over
        jal line
        la $t0, table+4
        lw $a0, 0xfffc($t0)
        jal line
        lw $ra, 4($sp)
        addiu $sp, $sp, FRAME
        jr $ra
model:  li $a0, 42

line:   li $v0, 1
        syscall
        li $a0, 10
        li $v0, 11
        syscall
        j $ra
