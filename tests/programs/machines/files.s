# Writes the file that its argument names, adds to it, and prints it.
        .data
text:   .ascii "one two"
buffer: .space 16
        .text
main:   lw $s0, 4($a1)
        li $a1, 0x241           # to write, created and emptied
        la $s1, text
        li $s2, 4
        jal add_to
        li $a1, 0x401           # to write, at the end
        la $s1, text+4
        li $s2, 3
        jal add_to
        li $a1, 0
        move $a0, $s0
        li $v0, 13
        syscall
        move $a0, $v0
        li $v0, 1
        syscall
        la $a1, buffer
        li $a2, 15
        li $v0, 14
        syscall
        la $a0, buffer
        li $v0, 4
        syscall
        li $v0, 10
        syscall

add_to: move $a0, $s0
        li $a2, 420
        li $v0, 13
        syscall
        move $a0, $v0
        move $a1, $s1
        move $a2, $s2
        li $v0, 15
        syscall
        li $v0, 16
        syscall
        jr $ra
