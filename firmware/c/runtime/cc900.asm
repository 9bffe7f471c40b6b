; The names by which code from Toshiba's compiler calls for 32-bit products, quotients and remainders.
	$MAXIMUM
	public	C9H_mulls,C9H_mullu,C9H_divls,C9H_divlu,C9H_remls,C9H_remlu
	extern	large __mul32,__sdiv32,__udiv32,__srem32,__urem32

f_code	section	code large
C9H_mulls:
C9H_mullu:
	jp	__mul32
C9H_divls:
	jp	__sdiv32
C9H_divlu:
	jp	__udiv32
C9H_remls:
	jp	__srem32
C9H_remlu:
	jp	__urem32
	end
