# Each system call for the console and memory, at its corners.
        .data
buffer: .space 64
        .text
main:   move $s0, $ra
        move $s1, $v0
        jal line                # argc
        move $a0, $s1
        jal line

        li $s1, 4               # a number too large, one with more after it, one in hexadecimal, and none
ints:   li $v0, 5
        syscall
        move $a0, $v0
        jal line
        sub $s1, 1
        bnez $s1, ints

        li $s1, 3
reals:  li $v0, 7
        syscall
        mov.d $f12, $f0
        li $v0, 3
        syscall
        jal break_
        sub $s1, 1
        bnez $s1, reals
        li $v0, 6
        syscall
        mov.s $f12, $f0
        li $v0, 2
        syscall
        jal break_

        la $a0, buffer          # a string that is cut short, and then its rest
        li $a1, 4
        li $v0, 8
        syscall
        li $v0, 4
        syscall
        li $a1, 64
        li $v0, 8
        syscall
        li $v0, 4
        syscall

        li $v0, 12              # a byte above 127 is negative
        syscall
        move $a0, $v0
        jal line

        li $a0, 0               # `read` does not stop at a line's end
        la $a1, buffer
        li $a2, 64
        li $v0, 14
        syscall
        move $a0, $v0
        jal line
        li $v0, 12              # the end of the input reads as a line feed
        syscall
        move $a0, $v0
        jal line

        li $a0, 5               # the break moves by whole words
        li $v0, 9
        syscall
        li $v0, 9
        syscall
        move $a0, $v0
        jal line

        li $a0, 9               # no such descriptor
        li $v0, 16
        syscall
        move $a0, $v0
        jal line
        jr $s0

line:   li $v0, 1
        syscall
break_: li $a0, 10
        li $v0, 11
        syscall
        jr $ra
