# Pseudo-instructions, directives and system calls. Each result is printed on a line of its own.
        limit = 3
        .data
bytes:  .byte   1, 2, 3, 4, 5, 6, 7, 0x88
words:  .word   -5 : 2
        .word   show
text:   .asciiz "tab\tquote\"\n"
buffer: .space  8
        .text
        .globl  main
main:   move    $s7, $ra
        li      $s0, -7
        li      $s1, 100000
        abs     $a0, $s0
        jal     show
        div     $a0, $s1, $s0
        jal     show
        rem     $a0, $s1, 7
        jal     show
        mul     $a0, $s1, $s1
        jal     show
        sge     $a0, $s0, $s1
        jal     show
        sleu    $a0, $s1, $s0
        jal     show
        rol     $a0, $s1, 20
        jal     show
        ulw     $a0, bytes+1
        jal     show
        lb      $a0, bytes+7
        jal     show
        lh      $a0, bytes+6
        jal     show
        usw     $s0, buffer+1
        lw      $a0, buffer+4
        jal     show
        li      $s2, 0
again:  sll     $t0, $s2, 2
        lw      $a0, words($t0)
        addi    $s2, 1
        blt     $s2, limit, again
        move    $t1, $a0
        li      $v0, 5
        syscall
        subu    $a0, $v0, 70000
        jalr    $t1
        la      $a0, text
        li      $v0, 4
        syscall
        jr      $s7
show:   li      $v0, 1
        syscall
        li      $a0, 10
        li      $v0, 11
        syscall
        jr      $ra
