; Run it from the Testing view, or with `tlcs900 test`.

	org	8000h

test_both_tasks_finish:
	; @until 100 ms
	jp	reset
	; @assert (finished) == 3
	; @assert (primes) == 168
	; @assert (fibonacci) == 102334155
	ret

	include	"main.asm"
