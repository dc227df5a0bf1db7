# The frame in which `assembler.rs` tries one line. It prints the line's words, and then runs it on each row of values and
# prints all that it may have changed.
SIXTEEN = 16
        .extern small 8
        .data
start:  .word 0x89ABCDEF, 0x01234567, 0xF0E1D2C3, 0x3FF80000
rows:   .word 0, 0, 0,   1, 7, 7,   5, -100, 7,   -1, 5, -1,   0x80000000, 0x80000000, -1
        .word 0x7FFFFFFF, 0x7FFFFFFF, 0x7FFFFFFF,   5, 0x12345678, 35,   70000, 70000, 0x80000000
reals:  .double 0.0, 0.0,   2.5, 2.5,   -2.5, 0.1,   3.5, -7.25,   1.0e300, 1.0e-300,   -0.5, 0.0,   16.0, 16.5,   0.75, 3.0
        .byte 1
#DATA
after:  .word 0x55555555
        .space 32

        .ktext #VECTOR
        mfc0 $s2, $13
        la $k0, target
#RETURN

        .text
        .globl __start
__start:
        la $s0, line
        la $s1, next
        jal words
        li $s7, 0
back:   mul $s0, $s7, 12
        lw $t0, rows($s0)
        lw $t1, rows+4($s0)
        lw $t2, rows+8($s0)
        mthi $t2
        mtlo $t0
        la $t3, start
        la $t4, target
        sll $s0, $s7, 4
        l.d $f0, start+8
        l.d $f2, reals($s0)
        l.d $f4, reals+8($s0)
        c.lt.d $f2, $f4
#FORMAT
        li $s2, 0
        li $s3, 0
        li $ra, 0
line:
#LINE
next:   addiu $s3, $s3, 1
        addiu $s3, $s3, 2
target: la $s0, saved
        sw $t0, 0($s0)
        sw $t1, 4($s0)
        sw $t2, 8($s0)
        sw $t3, 12($s0)
        sw $s2, 16($s0)
        sw $s3, 20($s0)
        sw $ra, 24($s0)
        mfhi $t0
        sw $t0, 28($s0)
        mflo $t0
        sw $t0, 32($s0)
        s.d $f0, 36($s0)
        s.d $f2, 44($s0)
        s.d $f4, 52($s0)
        li $t0, 1
        bc1t flag
        li $t0, 0
flag:   sw $t0, 60($s0)
        addiu $s1, $s0, 64
        jal words
        la $s0, start
        addiu $s1, $s0, 16
        jal words
        addiu $s7, $s7, 1
        blt $s7, 8, back

        la $s0, reals+128
        la $s1, after+4
        jal words
        li $v0, 10
        syscall

# Prints the words from $s0 up to $s1 on one line.
words:  bge $s0, $s1, done
        lw $a0, 0($s0)
        li $v0, 1
        syscall
        li $a0, 32
        li $v0, 11
        syscall
        addiu $s0, $s0, 4
        b words
done:   li $a0, 10
        li $v0, 11
        syscall
        jr $ra

        .data
saved:  .space 64
later:  .word 77
