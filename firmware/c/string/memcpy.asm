; INT_SIZE and SIZE_MASK come from the build, which assembles this once for each ABI.
	$maximum
	module	memcpy
	public	_memcpy
	extern	__copy_up

f_code	section	code large
_memcpy:
	ld	xix,(xsp+4)
	ld	xiy,(xsp+8)
	ld	xbc,(xsp+12)
	and	xbc,SIZE_MASK
	ld	xhl,xix
	j	__copy_up
