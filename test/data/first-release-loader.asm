; The second-stage loader: it reads, erases and programs a 16-bit AMD-style NOR flash on P82, and loads RAM.
; The boot ROM puts it at 3000H. It moves into the ROM's work area, which leaves the whole download area free.
;
; A request is  command, sequence, address (4), count (4), data, CRC-32 (4);
; its reply is  status, sequence, data, CRC-32 (4). Numbers are little-endian. Both are framed as SLIP frames are.
; The PC decides everything. Any command but SET_CLOCK and START may be repeated.

	cpu	93C141
	maxmode	on

VERSION		equ	1
LOADED_AT	equ	3000h
BUFFER		equ	2800h
BUFFER_END	equ	3000h
CRC_TABLE	equ	49800h
STACK_TOP	equ	4A000h

REQUEST_ADDRESS	equ	BUFFER+2
REQUEST_COUNT	equ	BUFFER+6
REQUEST_DATA	equ	BUFFER+10
REPLY_DATA	equ	BUFFER+2

FRAME_END	equ	0C0h
ESCAPE		equ	0DBh
ESCAPED_END	equ	0DCh
ESCAPED_ESCAPE	equ	0DDh

OK		equ	0
DAMAGED		equ	1
UNKNOWN		equ	2
FLASH_FAILED	equ	3
MISMATCH	equ	4

; The flash is selected at every external address, and repeats.
FLASH		equ	800000h
UNLOCK_1	equ	FLASH+2*555h
UNLOCK_2	equ	FLASH+2*2AAh
CFI_QUERY	equ	FLASH+2*55h

	org	2000h

; These first instructions run at LOADED_AT.
	di
	ld	xiy,LOADED_AT
	ld	xix,2000h
	ld	bc,loader_end-2000h
	ldir	(xix+),(xiy+)
	jp	begin

; HELLO sends these. The PC fills in rom_baud, which is 0 over USB.
identity:	db	VERSION
rom_baud:	dw	0
rom_clock:	db	0,0,0,0		; BR0CR, BR0ADD, SYSCR1 and whether PLL0 is used, as the ROM left them
rom_mode:	db	0		; SC0MOD0
identity_end:

clear_code:	db	21h		; INTCLR's code for INTTX0 is unverified: clear_sent corrects it
packet_left:	db	0
packet_filled:	db	0
usb_name:	db	"tlcs900 loader "

begin:	ld	xsp,STACK_TOP
	ld	(WDMOD),00h
	ld	(WDCR),0B1h
	calr	make_crc_table
	cpw	(rom_baud),0
	jr	z,serve
	ld	a,(BR0CR)
	ld	w,(BR0ADD)
	ld	(rom_clock),wa
	ld	a,(SYSCR1)
	ld	(rom_clock+2),a
	ld	a,(SC0MOD0)
	ld	(rom_mode),a
	calr	clear_sent

; Each handler gets XIX = address, XDE = count, XIY = the data and XHL = its length.
serve:	ld	xsp,STACK_TOP
	calr	receive_frame
	ld	xde,xix
	sub	xde,BUFFER+4
	cp	xde,2
	jr	lt,serve		; too short to be even a damaged request
	ld	xiy,BUFFER
	calr	crc32
	cp	xhl,(xiy)
	ld	a,DAMAGED
	jr	nz,answer
	ld	xhl,xiy
	sub	xhl,REQUEST_DATA
	ld	c,(BUFFER)
	cp	c,(handlers_end-handlers)/2
	ld	a,UNKNOWN
	jr	nc,answer
	extz	bc
	add	bc,bc
	ld	xiz,handlers
	ld	iz,(xiz+bc)
	ld	xix,(REQUEST_ADDRESS)
	ld	xde,(REQUEST_COUNT)
	ld	xiy,REQUEST_DATA
	jp	(xiz)

handlers:
	dw	hello,set_clock,query,read,checksum,erase,program,write_ram,start
handlers_end:

done:	ld	a,OK
; A status in A, and no data.
answer:	ld	xix,REPLY_DATA
	calr	send_reply
	jr	serve

; Answers with BC bytes from XIY.
answer_copy:
	ld	xix,REPLY_DATA
	ldir	(xix+),(xiy+)
; Answers with the data up to XIX.
answer_data:
	ld	a,OK
	calr	send_reply
	jrl	serve

; ---- Commands

hello:	ld	xiy,identity
	ld	bc,identity_end-identity
	jr	answer_copy

read:	ld	xiy,xix
	ld	bc,de
	jr	answer_copy

checksum:
	ld	xiy,xix
	calr	crc32
	ld	xix,REPLY_DATA
	ld	(xix+),xhl
	jr	answer_data

write_ram:
	ld	bc,hl
	ldir	(xix+),(xiy+)
	jr	done

; The address holds the four bytes of a clock setting. The reply goes at the old rate.
set_clock:
	push	xix
	calr	confirm
	pop	xwa
	calr	apply_clock
	jrl	serve

; The count is SYSCR1 for the program.
start:	push	xix
	push	de
	calr	confirm
	calr	restore_clock
	pop	de
	ld	(SYSCR1),e
	ld	(B2CSL),22h
	pop	xix
	jp	(xix)

; Answers, and returns once the answer has left.
confirm:
	ld	a,OK
	ld	xix,REPLY_DATA
	calr	send_reply
	cpw	(rom_baud),0
	jrl	nz,stop_bit
	jrl	wait_for_packet

; Opens the bus as a start from the flash would. Answers with 16 words of autoselect and 128 of CFI.
query:	ld	(B2CSL),0AAh		; 7 waits: 150 ns at 60 MHz
	ld	(B2CSH),81h
	ld	(P1FC),01h		; D8-D15
	ld	(P4FC),0FFh		; A0-A23
	ld	(P5FC),0FFh
	ld	(P6FC),0FFh
	ld	(P7FC),01h		; RD
	ld	(PJFC),04h		; SRWR
	res	2,(P8)			; CE
	ld	(BROMCR),06h		; the boot ROM and its vectors get out of the way
	ld	xix,FLASH
	ld	w,20h
	calr	wait_for_flash		; an erase may have outlived a reset of the chip
	calr	reset_flash
	ld	xix,REPLY_DATA
	calr	unlock
	ldw	(UNLOCK_1),90h
	ld	bc,16
	calr	copy_table
	ldw	(CFI_QUERY),98h
	ld	bc,128
	calr	copy_table
	jrl	answer_data

copy_table:
	ld	xiy,FLASH
	ldirw	(xix+),(xiy+)
	ldw	(FLASH),0F0h
	ret

erase:	calr	unlock
	ldw	(UNLOCK_1),80h
	calr	unlock
	ldw	(xix),30h
	ld	w,20h
	calr	wait_for_flash
	jrl	nc,done
give_up:
	calr	reset_flash
	ld	a,FLASH_FAILED
	jrl	answer

; The count is the size of the write buffer in words, or 0. The address and the length are even.
program:
	srl	1,hl
	calr	compare
	jrl	z,done
	push	xix
	push	hl
.more:	cp	de,0
	jr	z,.word
	calr	program_buffer
	jr	.next
.word:	calr	program_word
.next:	jr	c,give_up
	cp	hl,0
	jr	nz,.more
	pop	hl
	pop	xix
	ld	xiy,REQUEST_DATA
	calr	compare
	jrl	z,done
	ld	a,MISMATCH
	jrl	answer

; ---- Flash

; Z if the HL words at XIX are those at XIY.
compare:
	ld	bc,hl
	add	bc,bc
.next:	dec	2,bc
	ld	wa,(xiy+bc)
	cp	wa,(xix+bc)
	ret	nz
	cp	bc,0
	jr	nz,.next
	ret

; Both move XIX and XIY on and HL down, and set C on failure.
program_word:
	dec	1,hl
	ld	wa,(xiy+)
	cp	wa,(xix+)
	ret	z
	calr	unlock
	ldw	(UNLOCK_1),0A0h
	ld	(xix-2),wa
	ld	w,20h
	jr	wait_behind

program_buffer:
	ld	wa,ix			; up to the end of the buffer's page
	srl	1,wa
	cpl	wa
	ld	bc,de
	dec	1,bc
	and	bc,wa
	cp	bc,hl
	jr	c,.fits
	ld	bc,hl
	dec	1,bc
.fits:	calr	unlock
	ldw	(xix),25h
	ld	(xix),bc
	inc	1,bc
	sub	hl,bc
	ldirw	(xix+),(xiy+)
	ldw	(xix-2),29h
	ld	w,22h
wait_behind:
	dec	2,xix
	calr	wait_for_flash
	lda	xix,(xix+2)
	ret

; Waits until DQ6 at XIX stands still. C if it goes on toggling with one of the bits of W set.
wait_for_flash:
	calr	toggles
	ret	z
	and	a,w
	jr	nz,.doubt
	ld	b,100
.pause:	djnz	b,.pause
	jr	wait_for_flash
.doubt:	calr	toggles			; it may have ended just then
	ret	z
	scf
	ret

; Z and NC if it does not. A is the status.
toggles:
	ld	bc,(xix)
	ld	a,c
	ld	bc,(xix)
	xor	c,a
	and	c,40h
	ret

reset_flash:
	ldw	(FLASH),0F0h
	calr	unlock			; an aborted buffer needs the long form
	ldw	(UNLOCK_1),0F0h
	ret

unlock:	ldw	(UNLOCK_1),0AAh
	ldw	(UNLOCK_2),55h
	ret

; ---- Clock

restore_clock:
	cpw	(rom_baud),0
	ret	z
	ld	xwa,(rom_clock)
; XWA is laid out as rom_clock is.
apply_clock:
	ld	(PLLCR0),00h
	ld	(BR0ADD),w
	ld	(BR0CR),a
	srl	16,xwa
	ld	(SYSCR1),a
	ld	(PLLCR1),00h
	cp	w,0
	ret	z
	ld	(PLLCR1),80h		; 6 times X1
.lock:	bit	5,(PLLCR0)
	jr	z,.lock
	ld	(PLLCR0),40h
	ret

; ---- CRC-32

make_crc_table:
	ld	xix,CRC_TABLE
	ld	xde,0
.entry:	ld	xwa,xde
	ld	b,8
.bit:	srl	1,xwa
	jr	nc,.even
	xor	xwa,0EDB88320h
.even:	djnz	b,.bit
	ld	(xix+),xwa
	add	e,1
	jr	nc,.entry
	ret

; Of XDE bytes at XIY, into XHL. XIY ends behind them.
crc32:	ld	xhl,-1
	ld	xiz,CRC_TABLE
.byte:	ld	c,(xiy+)
	xor	c,l
	extz	bc
	sll	2,bc
	srl	8,xhl
	xor	xhl,(xiz+bc)
	sub	xde,1
	jr	nz,.byte
	xor	xhl,-1
	ret

; ---- Frames

; Into BUFFER, up to XIX.
receive_frame:
	ld	xix,BUFFER
.next:	calr	get_byte
	cp	a,FRAME_END
	ret	z
	cp	a,ESCAPE
	jr	nz,.store
	calr	get_byte
	cp	a,FRAME_END
	ret	z
	cp	a,ESCAPED_END
	ld	a,ESCAPE
	jr	nz,.store
	ld	a,FRAME_END
.store:	cp	ix,BUFFER_END
	jr	nc,.next
	ld	(xix+),a
	jr	.next

; The status is A, and the data ends at XIX. The sequence number is still that of the request.
send_reply:
	ld	(BUFFER),a
	ld	xiy,BUFFER
	ld	xde,xix
	sub	xde,xiy
	calr	crc32
	ld	(xix+),xhl
	ld	xiy,BUFFER
	ld	a,FRAME_END
	calr	put_byte
.next:	ld	a,(xiy+)
	ld	e,ESCAPED_END
	cp	a,FRAME_END
	jr	z,.escape
	ld	e,ESCAPED_ESCAPE
	cp	a,ESCAPE
	jr	nz,.put
.escape:
	ld	a,ESCAPE
	calr	put_byte
	ld	a,e
.put:	calr	put_byte
	cp	xiy,xix
	jr	c,.next
	ld	a,FRAME_END
	calr	put_byte
	cp	(packet_filled),0
	ret	z
	ld	(packet_filled),0
	ld	(EOP),0FBh
	ret

; ---- UART

get_byte:
	cpw	(rom_baud),0
	jr	z,get_usb_byte
.wait:	bit	3,(INTES0)
	jr	z,.wait
	ld	w,(SC0CR)
	ld	a,(SC0BUF)
	bit	2,w			; FERR
	ret	z
	cp	a,0
	ret	nz
	calr	restore_clock		; a zero that is far too long: the PC is back at the ROM's rate
	ld	a,FRAME_END
	ret

put_byte:
	cpw	(rom_baud),0
	jr	z,put_usb_byte
	ld	(SC0BUF),a
.wait:	bit	7,(INTES0)
	jr	z,.wait
clear_sent:
	ld	c,(clear_code)
	ld	(INTCLR),c
	bit	7,(INTES0)
	ret	z
	inc	1,(clear_code)
	and	(clear_code),3Fh
	jr	clear_sent

; INTTX0 comes before the stop bit.
stop_bit:
	ld	bc,2000
.wait:	djnz	bc,.wait
	ret

; ---- USB, as the ROM has configured it

get_usb_byte:
	cp	(packet_left),0
	jr	nz,.take
.wait:	calr	serve_request
	ld	a,(DATASET)
	and	a,0Ch
	jr	z,.wait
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

put_usb_byte:
	cp	(packet_filled),0
	call	z,wait_for_packet
	ld	(ENDPOINT2),a
	inc	1,(packet_filled)
	and	(packet_filled),3Fh	; a full packet goes by itself
	ret

; Until the host has taken all that was sent.
wait_for_packet:
	calr	serve_request
	ld	c,(DATASET)
	and	c,30h
	jr	nz,wait_for_packet
	ret

; A request means that a PC starts anew and looks for the ROM. It gets the loader's name, and the work at hand is dropped.
serve_request:
	bit	7,(USBINTFR4)
	ret	z
	ld	(USBINTFR4),00h
	ld	(SetupReceived),0
	ld	(COMMAND),1Ah		; empties endpoint 1
	ld	(packet_left),0
	ld	(packet_filled),0
	ld	xiy,usb_name
	ld	b,15
	ld	(COMMAND),2Ah		; and endpoint 2
.next:	ld	a,(xiy+)
	ld	(ENDPOINT2),a
	djnz	b,.next
	ld	(EOP),0FAh
	jrl	serve

loader_end:
	if	loader_end>BUFFER
	error	"the loader has grown into its buffer"
	endif
