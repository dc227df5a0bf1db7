# Adds the numbers from 1 to 10.
        .data
answer: .asciiz "The sum is "

        .text
main:   li      $t0, 10         # the next number
        li      $t1, 0          # the sum so far
again:  add     $t1, $t1, $t0
        addi    $t0, $t0, -1
        bgtz    $t0, again

        la      $a0, answer
        li      $v0, 4          # print a string
        syscall
        move    $a0, $t1
        li      $v0, 1          # print an integer
        syscall
        li      $v0, 10         # exit
        syscall
