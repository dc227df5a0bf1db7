# A program's own exception handler hears of each kind of fault, and lets it go on.
        .text
main:   li $t0, 0x7FFFFFFF
        addi $t0, $t0, 1
        lw $t0, 2($sp)
        sh $t0, 1($sp)
        lw $t0, 16($zero)
        teq $t0, $zero
        div $t0, $t0, $zero
        tlbp
        jr $ra

        .ktext 0x80000180
        mfc0 $k0, $13
        srl $a0, $k0, 2
        li $v0, 1
        syscall
        li $a0, 10
        li $v0, 11
        syscall
        mfc0 $k0, $14
        addiu $k0, $k0, 4
        mtc0 $k0, $14
        eret
