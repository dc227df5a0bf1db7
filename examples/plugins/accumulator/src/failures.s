# Writes the string at $a1, and then any at $a0, to standard error, and exits. A string is 0, its length and its bytes.
exhausted:
        li $s1 4
        j report
failed:
        li $s1 3
report:
        move $s0 $a0
        jal write_error
        beq $s0 $zero reported
        move $a1 $s0
        jal write_error
reported:
        la $a1 line_feed
        jal write_error
        move $a0 $s1
        li $v0 17
        syscall
write_error:
        li $a0 2
        lw $a2 4($a1)
        addiu $a1 $a1 8
        li $v0 15
        syscall
        jr $ra

        .data
line_feed:
        .word 0, 1, 10
