        .text
main:   li $a0, 0               # it should have been an address
        jal size
        li $v0, 10
        syscall

size:   lw $v0, 4($a0)
        jr $ra
