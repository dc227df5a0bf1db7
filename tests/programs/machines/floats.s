# The floating-point unit. Each result is printed on a line; .ci/peers compares the output with SPIM's.
        .data
odd:    .byte 1
single: .float 1.5, -0.1
double: .double 2.5e10, -3.75
room:   .space 16
        .text
show_s: li $v0, 2
        j show
show_d: li $v0, 3
        j show
show_w: li $v0, 1
show:   syscall
        li $a0, 10
        li $v0, 11
        syscall
        jr $ra

main:   l.s $f2, single
        la $s0, single
        lwc1 $f3, 4($s0)
        l.d $f4, double
        ldc1 $f6, double+8
        add.s $f12, $f2, $f3
        jal show_s
        div.s $f12, $f2, $f3
        jal show_s
        mul.d $f12, $f4, $f4
        jal show_d
        div.d $f12, $f6, $f4
        jal show_d
        sub.d $f12, $f6, $f4
        jal show_d
        abs.d $f12, $f6
        sqrt.d $f12, $f12
        jal show_d
        neg.s $f12, $f3
        cvt.d.s $f12, $f12
        jal show_d
        cvt.s.d $f12, $f4
        jal show_s
        li.d $f12, 0.001
        s.d $f12, room
        lw $a0, room+4
        jal show_w
        li.s $f12, -2.0
        s.s $f12, room
        mfc1 $a0, $f12
        jal show_w
        li $t0, -7
        mtc1 $t0, $f8
        cvt.d.w $f12, $f8
        jal show_d
        cvt.s.w $f12, $f8
        jal show_s
        cvt.w.d $f8, $f6
        mfc1 $a0, $f8
        jal show_w
        floor.w.d $f8, $f6
        mfc1 $a0, $f8
        jal show_w
        ceil.w.s $f8, $f2
        mfc1 $a0, $f8
        jal show_w
        round.w.d $f8, $f6
        mfc1 $a0, $f8
        jal show_w
        trunc.w.d $f8, $f4
        mfc1 $a0, $f8
        jal show_w
        li $a0, 0
        c.lt.d $f6, $f4
        bc1f one
        addi $a0, $a0, 1
one:    c.eq.s $f2, $f3
        bc1t two
        addi $a0, $a0, 10
two:    c.le.s $f2, $f2
        movf $a0, $zero, 0
        jal show_w
        mov.d $f12, $f4
        movt.d $f12, $f6, 0
        jal show_d
        movz.s $f12, $f2, $zero
        jal show_s
        mfc1.d $t0, $f6
        mtc1.d $t0, $f12
        jal show_d
        li.d $f8, 0.0
        div.d $f12, $f6, $f8
        jal show_d
        li $v0, 6
        syscall
        mov.s $f12, $f0
        jal show_s
        li $v0, 7
        syscall
        mov.d $f12, $f0
        jal show_d
        li $v0, 10
        syscall
