; The emulator's boot ROM. It follows section 3.4 of the data book, and is not Toshiba's code.
; It loads binary Intel HEX records into RAM, from the UART or from USB, and jumps to the first address received.

	cpu	93C141
	maxmode	on

DOWNLOAD_START	equ	3000h
DOWNLOAD_END	equ	49800h
STACK_TOP	equ	4A000h
BACKUP_RAM	equ	46000h

MATCH		equ	5Ah
RECORD_MARK	equ	3Ah
START_COMMAND	equ	0C0h

BAD_BAUD	equ	62h
BAD_COMMAND	equ	64h
FRAMING_ERROR	equ	0A1h
OVERRUN_ERROR	equ	0A3h

NOT_STARTED	equ	02h
NOT_HEX		equ	04h
TOO_LONG	equ	06h
BAD_ADDRESS	equ	08h
BAD_PROTOCOL	equ	0Ah

; How far a USB download has come.
FRESH		equ	0
IDENTIFIED	equ	1
RECEIVING	equ	2
RECEIVED	equ	3
FAILED		equ	4

; The data book's pages for these are missing: they are all unverified.
VERSION		equ	"FRM1"
CODE_6MHZ	equ	09h
CODE_8MHZ	equ	0Ah
CODE_9MHZ	equ	08h
CODE_10MHZ	equ	0Bh
USB_VENDOR	equ	0930h
USB_PRODUCT	equ	6504h
INTTX0_CODE	equ	21h

	org	2000h

first_address:	dd	?		; -1 until a byte is stored
last_address:	dd	?
record_base:	dd	?
edge_times:	dw	8 dup (?)
announced:	dw	?		; bytes that may still come over USB
over_usb:	db	?
usb_phase:	db	?
usb_result:	db	?
packet_left:	db	?
clear_code:	db	?

	org	3FE000h

; ---- Start-up

rom_reset:
	bit	7,(PMCCTL)		; PCM_ON: woken from Power Cut Mode. Where that leads is unverified
	jp	nz,BACKUP_RAM
	ld	(SYSCR1),00h		; fSYS = X1
	ld	(TB0MOD),21h		; TMRB0 runs free at fSYS/8, to time the first byte
	ld	(TB0RUN),05h
	ld	xsp,STACK_TOP
	ld	(WDMOD),00h
	ld	(WDCR),0B1h
	ld	(over_usb),0
	ld	xix,DESCRIPTOR_RAM
	ld	xiy,rom_descriptors
	ld	bc,(rom_descriptors_end-rom_descriptors)/2
	ldirw	(xix+),(xiy+)
	ld	(PLLCR1),60h		; PLL1 makes the 48 MHz of USB
.locking:
	bit	1,(P9)
	jr	z,rom_measure
	bit	5,(PLLCR0)
	jr	z,.locking
	ld	(SYSCR0),70h
	ld	(USBCR1),83h
	ld	(USBREADY),0
	ld	(PU),40h		; PU6 switches the pull-up of D+ on
	ld	(PUCR),40h

; Whichever comes first decides: a start bit on RXD0, or a USB request that the hardware cannot answer.
rom_wait_for_host:
	ld	b,32			; a pause far shorter than a bit, which spares the emulator
.pause:	djnz	b,.pause
	bit	1,(P9)
	jr	z,rom_measure
	bit	7,(USBINTFR4)
	jr	z,rom_wait_for_host
	jrl	rom_usb

; ---- UART

note_time macro
	ld	(TB0MOD),01h		; capture now
	ld	wa,(TB0CP0L)
	ld	(xix+),wa
	endm

; 5AH has edges after 0, 2, 3, 4, 6, 7, 8 and 9 bits. The first may have passed a moment ago, so the
; seven bits from the second to the last give the crystal, and the others show that the byte is 5AH.
rom_measure:
	ld	xix,edge_times
	note_time
	ld	b,4
.low:	bit	1,(P9)
	jr	z,.low
	note_time
	sub	b,1
	jr	z,.timed
.high:	bit	1,(P9)
	jr	nz,.high
	note_time
	jr	.low

.timed:	ld	de,(edge_times+14)
	sub	de,(edge_times+2)
	ld	xiz,rom_crystals
.find:	cp	de,(xiz)
	jr	c,.other
	cp	de,(xiz+2)
	jr	ule,.found
	add	xiz,CRYSTAL_SIZE
	cp	xiz,rom_crystals_end
	jr	c,.find
.other:	jrl	rom_stop		; another byte, or another crystal

.found:	ld	wa,(xiz+CRYSTAL_RATES)
	calr	rom_set_rate
	ld	(SC0MOD0),29h		; 8N1, and receive: the next byte may follow at once
	ld	xix,edge_times
	ld	xiy,rom_match_runs
	ld	b,7
.run:	ld	wa,(xix+2)
	sub	wa,(xix+)
	mul	xwa,28
	div	xwa,de			; in quarters of a bit
	jr	ov,.other
	cp	w,0
	jr	nz,.other
	cp	a,(xiy+)
	jr	c,.other
	cp	a,(xiy+)
	jr	ugt,.other
	djnz	b,.run

rom_uart:
	ld	(TB0RUN),00h
	ld	(TB0MOD),20h
	ld	(PUCR),00h		; USB is not needed
	ld	(PU),00h
	ld	(USBCR1),02h
	ld	(SYSCR0),40h
	ld	(PLLCR1),00h
	ld	(P9FC),01h		; P90 becomes TXD0
	ld	(P9CR),01h
	ld	(clear_code),INTTX0_CODE
	ld	xiy,rom_greeting
	ld	b,5
.greet:	ld	a,(xiy+)
	calr	rom_send
	djnz	b,.greet
	ld	a,(xiz+CRYSTAL_CODE)
	calr	rom_send

rom_baud:
	calr	rom_receive_command
	lda	xiz,(xiz+CRYSTAL_RATES)
	ld	xiy,rom_baud_codes
	ld	b,3
.find:	ld	de,(xiz+)
	cp	a,(xiy+)
	jr	z,.known
	djnz	b,.find
.bad:	ld	a,BAD_BAUD
	jr	rom_report_error
.known:	cp	de,0
	jr	z,.bad
	calr	rom_echo
	ld	wa,de
	calr	rom_set_rate
	calr	rom_read_records
	jr	rom_sum

; Only a reset helps now.
rom_report_error:
	calr	rom_send
	calr	rom_send
	calr	rom_send
rom_stop:
	jr	rom_stop

; SUM is of the memory, gaps included.
rom_sum:
	ld	xix,(first_address)
	ld	xde,(last_address)
	ld	hl,0
	ld	w,0
.add:	cp	xix,xde
	jr	ugt,.send
	ld	a,(xix+)
	add	hl,wa
	jr	.add
.send:	ld	a,h
	calr	rom_send
	ld	a,l
	calr	rom_send
	calr	rom_receive_command
	cp	a,START_COMMAND
	jr	z,.start
	ld	a,BAD_COMMAND
	jr	rom_report_error
.start:	calr	rom_echo

rom_start_program:
	ld	xsp,STACK_TOP
	ld	xix,(first_address)
	jp	(xix)

; A is BR0CR, W is BR0ADD.
rom_set_rate:
	ld	(BR0ADD),w
	ld	(BR0CR),a
	ret

; Sends A, and returns once its stop bit has left.
rom_echo:
	calr	rom_send
	ld	bc,600
.stop:	djnz	bc,.stop
	ret

; Sends A. Changes C.
rom_send:
	ld	(SC0BUF),a
.wait:	bit	7,(INTES0)
	jr	z,.wait
.clear:	ld	c,(clear_code)
	ld	(INTCLR),c
	bit	7,(INTES0)
	ret	z
	inc	1,(clear_code)		; a project may have moved INTTX0's vector: look for it
	and	(clear_code),3Fh
	jr	.clear

; A is the next byte; NZ and W tell of an error.
rom_receive:
	bit	3,(INTES0)
	jr	z,rom_receive
	ld	w,(SC0CR)
	ld	a,(SC0BUF)
	and	w,14h			; OERR and FERR
	ret

rom_receive_command:
	calr	rom_receive
	ret	z
	ld	a,FRAMING_ERROR
	bit	2,w
	jrl	nz,rom_report_error
	ld	a,OVERRUN_ERROR
	jrl	rom_report_error

; ---- Records, from either side. B is the length, L the checksum, XIX the address.

rom_read_records:
	ld	xwa,0
	ld	(record_base),xwa
	ld	xwa,-1
	ld	(first_address),xwa
	calr	rom_next_byte
	cp	a,RECORD_MARK
	jr	z,.record
	cp	(over_usb),0
	ld	a,NOT_HEX
	jr	nz,rom_refuse
.seek:	calr	rom_next_byte
	cp	a,RECORD_MARK
	jr	nz,.seek

.record:
	ld	l,0
	calr	rom_next_byte
	ld	b,a
	calr	rom_next_word
	ld	xix,(record_base)
	add	xix,xde
	calr	rom_next_byte
	cp	a,1
	jr	c,.data
	jr	z,.end
	cp	a,2
	jr	nz,rom_bad_record
	cp	b,2
	jr	nz,rom_bad_record
	calr	rom_next_word
	sll	4,xde
	ld	(record_base),xde
	jr	.check

.data:	cp	b,0
	jr	z,.check
.byte:	calr	rom_next_byte
	calr	rom_store
	djnz	b,.byte
.check:	calr	rom_next_byte
	cp	l,0
	jr	z,.seek
	jr	rom_bad_record

.end:	cp	b,0
	jr	nz,rom_bad_record
	calr	rom_next_byte
	cp	l,0
	jr	nz,rom_bad_record
	cp	(first_address+3),0	; with no data there is nowhere to start
	ret	z

rom_bad_record:
	ld	a,BAD_PROTOCOL
; Over USB the result is A. The UART is not told.
rom_refuse:
	cp	(over_usb),0
	jrl	z,rom_stop
	calr	rom_usb_fail
	jr	rom_usb_idle

; Stores A. Only over USB is the address checked.
rom_store:
	cp	(over_usb),0
	jr	z,.store
	cp	xix,DOWNLOAD_START
	jr	c,.outside
	cp	xix,DOWNLOAD_END
	jr	c,.store
.outside:
	ld	a,BAD_ADDRESS
	jr	rom_refuse
.store:	cp	(first_address+3),0
	jr	z,.later
	ld	(first_address),xix
.later:	ld	(last_address),xix
	ld	(xix+),a
	ret

; Into XDE, high byte first.
rom_next_word:
	ld	xde,0
	calr	rom_next_byte
	ld	d,a
	calr	rom_next_byte
	ld	e,a
	ret

; Into A, and added to L.
rom_next_byte:
	cp	(over_usb),0
	jr	nz,.usb
	calr	rom_receive
	jrl	nz,rom_stop
	add	l,a
	ret
.usb:	calr	rom_usb_byte
	add	l,a
	subw	(announced),1
	ret	nc
	ld	a,TOO_LONG
	jr	rom_refuse

; ---- USB

rom_usb:
	ld	(TB0RUN),00h
	ld	(TB0MOD),20h
	ld	(over_usb),1
	ld	(usb_phase),FRESH
	ld	(packet_left),0

; Between transfers data is dropped, though what follows an end record still counts towards the size.
rom_usb_idle:
	ld	xsp,STACK_TOP
.drop:	calr	rom_usb_byte
	cp	(usb_phase),RECEIVED
	jr	nz,.drop
	calr	rom_count_extra
	jr	.drop

rom_count_extra:
	subw	(announced),1
	ret	nc
	ld	a,TOO_LONG
; The first failure stays until a reset.
rom_usb_fail:
	cp	(usb_phase),FAILED
	ret	z
	ld	(usb_phase),FAILED
	ld	(usb_result),a
	ret

; The next byte of endpoint 1, into A. Requests are served while it waits, after the data that came before them.
rom_usb_byte:
	cp	(packet_left),0
	jr	nz,.take
.wait:	ld	w,(USBINTFR4)
	ld	a,(DATASET)
	and	a,0Ch
	jr	nz,.packet
	bit	7,w
	jr	z,.wait
	calr	rom_usb_request
	jr	.wait
.packet:
	ld	a,(EP1_SIZE_L_A)
	bit	7,a			; PACKET_ACTIVE
	jr	nz,.sized
	ld	a,(EP1_SIZE_L_B)
.sized:	and	a,7Fh
	jr	z,.wait
	ld	(packet_left),a
.take:	dec	1,(packet_left)
	ld	a,(ENDPOINT1)
	ret

rom_usb_request:
	ld	(USBINTFR4),00h
	ld	(SetupReceived),0
	ld	a,(bRequest)
	cp	(bmRequestType),40h
	jr	nz,.stall
	cp	a,00h
	jr	z,rom_usb_identify
	cp	a,02h
	jr	z,rom_usb_transfer
	cp	a,04h
	jr	z,rom_usb_result
.stall:	ld	(COMMAND),04h
	ret

rom_usb_identify:
	cp	(usb_phase),FRESH
	jr	nz,.reply
	ld	(usb_phase),IDENTIFIED
.reply:	ld	(COMMAND),2Ah		; an answer that nobody fetched is dropped
	ld	xiy,rom_chip_name
	ld	w,15
.next:	ld	a,(xiy+)
	ld	(ENDPOINT2),a
	djnz	w,.next
	ld	(EOP),0FAh		; sends the short packet, and allows the status stage
	ret

rom_usb_transfer:
	ld	wa,(wIndex_L)
	ld	(announced),wa
	ld	(EOP),0FEh
	ld	a,BAD_PROTOCOL
	cp	(usb_phase),FRESH
	jrl	z,rom_usb_fail
	cp	(usb_phase),FAILED
	ret	z
	ld	(usb_phase),RECEIVING
	ld	xsp,STACK_TOP
	calr	rom_read_records
	ld	(usb_phase),RECEIVED
	jrl	rom_usb_idle

rom_usb_result:
	ld	(COMMAND),2Ah
	cp	(usb_phase),RECEIVED
	jr	z,.success
	ld	a,NOT_STARTED
	cp	(usb_phase),IDENTIFIED
	jr	z,.fail
	ld	a,BAD_PROTOCOL		; also for records that stop short, which the data book leaves open
.fail:	calr	rom_usb_fail
	ld	a,(usb_result)
	ld	(ENDPOINT2),a
	ld	(EOP),0FAh
	jrl	rom_usb_idle
.success:
	ld	(ENDPOINT2),00h
	ld	(EOP),0FAh
.unread:
	bit	7,(USBINTFR4)		; the host asks anew
	ret	nz
	ld	a,(DATASET)
	and	a,30h
	jr	nz,.unread
	ld	(USBINTFR1),00h
	ld	(USBINTFR2),00h
	ld	(USBINTFR4),00h
	jrl	rom_start_program

; While BROMCR.VACE is 1, every interrupt comes here. A downloaded program with vectors of its own must clear it.
rom_unexpected_interrupt:
	jr	rom_unexpected_interrupt

; ---- Tables

; What seven bits at 9600 bps count, within 3%; the frequency byte; BR0CR and BR0ADD for 9600, 19200 and 38400 bps.
crystal	macro	hz,code
	dw	hz/100*7/768*97/100,hz/100*7/768*103/100
	db	code
	endm

CRYSTAL_CODE	equ	4
CRYSTAL_RATES	equ	5
CRYSTAL_SIZE	equ	11

rom_crystals:
	crystal	6000000,CODE_6MHZ
	db	49h,4,44h,2,0,0
	crystal	8000000,CODE_8MHZ
	db	0Dh,1,46h,8,0,0
	crystal	9000000,CODE_9MHZ
	db	4Eh,6,47h,11,0,0
	crystal	10000000,CODE_10MHZ
	db	54h,15,48h,14,44h,15
rom_crystals_end:

rom_baud_codes:
	db	28h,18h,07h
; The least and the most quarter bits in each run of 5AH.
rom_match_runs:
	db	5,9, 2,5, 2,5, 6,9, 2,5, 2,5, 2,5
rom_greeting:
	db	MATCH,VERSION
rom_chip_name:
	db	"TMP92CZ26      "

	align	2
rom_descriptors:
	db	12h,01h,10h,01h,00h,00h,00h,40h		; device: USB 1.10, 64-byte endpoint 0
	dw	USB_VENDOR,USB_PRODUCT,0100h
	db	00h,00h,00h,01h
	db	09h,02h,20h,00h,01h,01h,00h,80h,31h	; configuration
	db	09h,04h,00h,00h,02h,0FFh,00h,50h,00h	; interface
	db	07h,05h,01h,02h,40h,00h,00h		; bulk OUT
	db	07h,05h,82h,02h,40h,00h,00h		; bulk IN
	db	00h,00h,00h,00h				; no strings
rom_descriptors_end:

	org	3FFF00h
	dd	rom_reset
	dd	59 dup (rom_unexpected_interrupt)
