; The second-stage loader: it reads and programs NOR flash on P82, reads NAND flash, and loads RAM.
; The boot ROM puts it at 3000H. It moves into the ROM's work area, which leaves the whole download area free.
;
; A request is  command, sequence, address (4), count (4), data, CRC-32 (4);
; its reply is  status, sequence, data, CRC-32 (4). Numbers are little-endian. Both are framed as SLIP frames are.
; The PC decides everything. Any command but SET_CLOCK and START may be repeated.
; An address whose top byte is 80H + n has LOCAL-Z show bank n. Any other switches banking off.
;
; Commands 0 to 8 are those of the first release, whose PC side must go on working with this loader.

	cpu	93C141
	maxmode	on

VERSION		equ	1
REVISION	equ	1		; a PC that finds another one replaces the loader
LOADED_AT	equ	3000h
BUFFER		equ	2B00h
BUFFER_END	equ	3000h
CRC_TABLE	equ	49800h
REPLY_DATA	equ	49C00h		; 512 bytes
STACK_TOP	equ	4A000h

REQUEST_ADDRESS	equ	BUFFER+2
REQUEST_COUNT	equ	BUFFER+6
REQUEST_DATA	equ	BUFFER+10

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
CFI_QUERY	equ	FLASH+2*55h
SCANNED_BLOCK	equ	256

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
		db	REVISION
identity_end:

; How the flash is spoken to. QUERY sets these, and a script can change them.
dialect:
unlock_1:	dw	0		; offsets in bytes
unlock_2:	dw	0
failure_bits:	db	0		; DQ5, on a part that has it
is_narrow:	db	0		; an 8-bit bus
is_intel:	db	0
dialect_end:
first_dialect:	dw	2*555h,2*2AAh
		db	20h,0,0

clear_code:	db	21h		; INTCLR's code for INTTX0 is unverified: clear_sent corrects it
packet_left:	db	0
packet_filled:	db	0
usb_name:	db	"tlcs900 loader "

begin:	ld	xsp,STACK_TOP
	ld	(WDMOD),00h
	ld	(WDCR),0B1h
	calr	make_crc_table
	calr	use_first_dialect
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
	cp	(BUFFER),1		; SET_CLOCK has no address
	call	nz,map
	ld	xde,(REQUEST_COUNT)
	ld	xiy,REQUEST_DATA
	jp	(xiz)

handlers:
	dw	hello,set_clock,query,read,checksum,erase,program,write_ram,start
	dw	script,scan,read_nand,call_routine
handlers_end:

done:	ld	a,OK
; A status in A, and no data.
answer:	ld	xde,0
	calr	send_reply
	jrl	serve

; Answers with what lies from REPLY_DATA up to XIX.
answer_data:
	ld	xiy,REPLY_DATA
	ld	xde,xix
	sub	xde,xiy
; Answers with XDE bytes from XIY.
answer_memory:
	ld	a,OK
	calr	send_reply
	jrl	serve

; Makes XIX an address of the CPU. Changes WA.
map:	ld	wa,qix
	and	qix,0FFh
	ld	a,w
	and	wa,807Fh
	cp	wa,(bank)		; until a bank is asked for, the MMU is left alone
	ret	z
	ld	(bank),wa
	ld	(LOCALRZ),wa
	ld	(LOCALWZ),wa
	ld	wa,(LOCALWZ)		; the data book's examples read it back before the first access
	ret
bank:	dw	0

; ---- Commands

hello:	ld	xiy,identity
	ld	xde,identity_end-identity
	jr	answer_memory

read:	ld	xiy,xix
	jr	answer_memory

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

; The routine gets the registers that a handler gets, and leaves its answer as answer_memory takes it.
call_routine:
	call	(xix)
	jr	answer_memory

; The count is that of the blocks. Answers with a bit for each, highest bit first, which is 1 unless it is blank.
scan:	ld	xiy,xix
	ld	xix,REPLY_DATA
.byte:	ld	l,1			; leaves at the top after eight blocks
.block:	ld	xiz,xiy
	cp	de,0
	jr	z,.note			; the last byte is filled up with zeros
	dec	1,de
	add	xiy,SCANNED_BLOCK
	ld	xwa,-1
.more:	irp	offset,0,4,8,12,16,20,24,28,32,36,40,44,48,52,56,60
	and	xwa,(xiz+offset)
	endm
	cp	xwa,-1
	jr	nz,.note		; with C set
	add	xiz,64
	cp	xiz,xiy
	jr	nz,.more
.note:	rl	1,l
	jr	nc,.block
	ld	(xix+),l
	cp	de,0
	jr	nz,.byte
	jrl	answer_data

; The data is a list of steps: a kind, an address (4) and a value (2). Answers with all that they read.
script:	ld	xde,REPLY_DATA
	add	xhl,xiy
.step:	ld	xix,xde
	cp	xiy,xhl
	jrl	nc,answer_data
	ld	xix,(xiy+1)
	calr	map
	ld	wa,(xiy+5)
	ld	c,(xiy)
	add	xiy,7
	cp	c,1
	jr	c,.byte
	jr	z,.word
	cp	c,3
	jr	c,.read
	jr	z,.toggle
	calr	wait_for_status		; 4: until Intel's status register says ready, and reads it
	ld	(xde+),a
	jr	.step
.byte:	ld	(xix),a			; 0
	jr	.step
.word:	ld	(xix),wa		; 1
	jr	.step
.read:	ld	c,(xix+)		; 2: as many bytes as the value says
	ld	(xde+),c
	djnz	wa,.read
	jr	.step
.toggle:
	ld	w,a			; 3: until DQ6 stands still. The value has the bits that tell of a failure
	calr	wait_for_flash
	jr	nc,.step
	jrl	give_up

; Copies pages of NAND flash to the address. The count is the first page.
; The data has NDFMCR0 at rest (2), the words in a page (2), the pages (2), and the cycles of the column and the row.
read_nand:
	ld	xhl,NDFDTR0
	ld	iz,(xiy+4)
.page:	ld	a,00h
	calr	nand_command
	ld	wa,(xiy)
	or	a,0C0h			; WE and ALE
	ld	(NDFMCR0),wa
	ld	b,(xiy+6)
.column:
	ld	(xhl),0
	djnz	b,.column
	ld	xwa,xde
	ld	b,(xiy+7)
.row:	ld	(xhl),a
	srl	8,xwa
	djnz	b,.row
	ld	a,30h
	cp	(xiy+6),1		; large pages need a second command
	call	nz,nand_command
	ld	wa,(xiy)
	ld	(NDFMCR0),wa
	ld	bc,0
.busy:	ld	a,20			; also gives R/B time to fall
.pause:	djnz	a,.pause
	ld	wa,(NDFMCR0)
	bit	1,a			; BUSY
	jr	z,.ready
	djnz	bc,.busy
	ld	a,FLASH_FAILED
	jrl	answer
.ready:	ld	bc,(xiy+2)
.word:	ld	wa,(NDFDTR0)
	ld	(xix+),wa
	djnz	bc,.word
	inc	1,xde
	djnz	iz,.page
	jrl	done

nand_command:
	ld	bc,(xiy)
	or	c,0A0h			; WE and CLE
	ld	(NDFMCR0),bc
	ld	(xhl),a
	ret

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
	ld	xde,0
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
	calr	use_first_dialect
	ld	xix,FLASH
	ld	w,20h
	calr	wait_for_flash		; an erase may have outlived a reset of the chip
	calr	reset_flash
	ld	xde,REPLY_DATA
	ld	a,90h
	calr	put_command
	ld	bc,16
	calr	copy_table
	ldw	(CFI_QUERY),98h
	ld	bc,128
	calr	copy_table
	ld	xix,xde
	jrl	answer_data

copy_table:
	ld	xhl,FLASH
	ldirw	(xde+),(xhl+)
	ldw	(FLASH),0F0h
	ret

use_first_dialect:
	ld	xde,dialect
	ld	xhl,first_dialect
	ld	bc,dialect_end-dialect
	ldir	(xde+),(xhl+)
	ret

erase:	ld	a,80h
	calr	put_command
	calr	unlock
	ld	a,30h
	calr	put_code
	ld	w,20h
	calr	wait_for_flash
	jrl	nc,done
give_up:
	calr	reset_flash
	ld	a,FLASH_FAILED
	jrl	answer

; The count is the size of the write buffer in units of the bus, or 0. The address and the length are whole units.
program:
	calr	compare
	jrl	z,done
	push	xix
	push	hl
	cp	(is_narrow),0
	jr	nz,.more
	srl	1,hl
.more:	cp	de,0
	jr	z,.unit
	calr	program_buffer
	jr	.next
.unit:	calr	program_unit
.next:	jr	c,give_up
	cp	hl,0
	jr	nz,.more
	pop	hl
	pop	xix
	ld	xiy,REQUEST_DATA
	calr	compare
	jrl	z,done
	calr	reset_flash		; a part that lacks a command may have taken its cycles for others
	ld	a,MISMATCH
	jrl	answer

; ---- Flash

; Z if the HL bytes at XIX are those at XIY.
compare:
	ld	bc,hl
.next:	dec	1,bc
	ld	a,(xiy+bc)
	cp	a,(xix+bc)
	ret	nz
	cp	bc,0
	jr	nz,.next
	ret

; Both move XIX and XIY on and HL down, and set C on failure.
program_unit:
	dec	1,hl
	cp	(is_narrow),0
	jr	nz,.byte
	ld	wa,(xiy+)
	cp	wa,(xix+)
	ret	z
	dec	2,xix
	dec	2,xiy
	jr	.differs
.byte:	ld	a,(xiy+)
	cp	a,(xix+)
	ret	z
	dec	1,xix
	dec	1,xiy
.differs:
	cp	(is_intel),0
	jr	nz,.intel
	ld	a,0A0h
	calr	put_command
	jr	.data
.intel:	ld	a,40h
	calr	put_code
.data:	ld	bc,1
	calr	put_data
	ld	w,(failure_bits)
	jr	finish

program_buffer:
	ld	wa,ix			; up to the end of the buffer's page
	cp	(is_narrow),0
	jr	nz,.counted
	srl	1,wa
.counted:
	cpl	wa
	ld	bc,de
	dec	1,bc
	and	bc,wa
	cp	bc,hl
	jr	c,.fits
	ld	bc,hl
	dec	1,bc
.fits:	ld	a,0E8h			; the last operation is over, so the buffer is free
	cp	(is_intel),0
	jr	nz,.open
	calr	unlock
	ld	a,25h
.open:	calr	put_code
	ld	a,c
	calr	put_code
	inc	1,bc
	sub	hl,bc
	calr	put_data
	ld	a,0D0h
	cp	(is_intel),0
	jr	nz,.close
	ld	a,29h
.close:	calr	put_code
	ld	w,(failure_bits)
	or	w,02h			; DQ1: the buffer was aborted
; Waits for the unit at XIX, and moves past it.
finish:	cp	(is_intel),0
	jr	nz,.intel
	calr	wait_for_flash
	ret	c
	jr	.past
.intel:	calr	wait_for_status
	and	a,3Ah			; erase, program, supply and lock errors
	scf
	ret	nz
	ld	a,0FFh
	calr	put_code
.past:	inc	1,xix
	cp	(is_narrow),0
	ret	nz
	inc	1,xix
	ret

; BC units from XIY. XIX ends on the last.
put_data:
	cp	(is_narrow),0
	jr	nz,.bytes
	ldirw	(xix+),(xiy+)
	dec	2,xix
	ret
.bytes:	ldir	(xix+),(xiy+)
	dec	1,xix
	ret

; Waits until DQ6 at XIX stands still. C if it goes on toggling with one of the bits of W set.
wait_for_flash:
	calr	toggles
	ret	z
	and	a,w
	jr	nz,.doubt
	calr	pause
	jr	wait_for_flash
.doubt:	calr	toggles			; it may have ended just then
	ret	z
	scf
	ret

; Z and NC if it does not. A is the status.
toggles:
	ld	a,(xix)
	ld	c,(xix)
	xor	c,a
	and	c,40h
	ret

; A is Intel's status register, once that says ready.
wait_for_status:
	ld	a,70h
	calr	put_code
	ld	a,(xix)
	bit	7,a
	ret	nz
	calr	pause
	jr	wait_for_status

pause:	ld	b,100
.wait:	djnz	b,.wait
	ret

reset_flash:
	cp	(is_intel),0
	jr	nz,.intel
	ld	a,0F0h
	calr	put_code
	jr	put_command		; an aborted buffer needs the long form
.intel:	ld	a,50h
	calr	put_code
	ld	a,0FFh
; Writes the code in A at XIX.
put_code:
	ld	xiz,xix
put_at_xiz:
	cp	(is_narrow),0
	jr	nz,.byte
	extz	wa
	ld	(xiz),wa
	ret
.byte:	ld	(xiz),a
	ret

; The unlock cycles, and the code in A.
put_command:
	push	a
	calr	unlock
	pop	a
	ld	iz,(unlock_1)
	jr	put_at_xiz

; Near XIX, for a part of several dies, but clear of the internal memory.
unlock:	ld	xiz,xix
	or	xiz,FLASH
	ld	iz,(unlock_1)
	ld	a,0AAh
	calr	put_at_xiz
	ld	iz,(unlock_2)
	ld	a,55h
	jr	put_at_xiz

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

; C goes into XHL. XIZ is the table.
add_to_crc macro
	xor	c,l
	extz	bc
	sll	2,bc
	srl	8,xhl
	xor	xhl,(xiz+bc)
	endm

; Of XDE bytes at XIY, into XHL. XIY ends behind them.
crc32:	ld	xhl,-1
	ld	xiz,CRC_TABLE
.byte:	ld	c,(xiy+)
	add_to_crc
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

; The status is A, and the data is XDE bytes at XIY. The sequence number is that of the request.
; Each byte is read once, so a flash that reads differently each time does not look like a bad line.
send_reply:
	push	a
	ld	a,FRAME_END
	calr	put_byte
	pop	a
	ld	xhl,-1
	ld	xiz,CRC_TABLE
	calr	put_summed
	ld	a,(BUFFER+1)
.next:	calr	put_summed
	sub	xde,1
	jr	c,.sum
	ld	a,(xiy+)
	jr	.next
.sum:	xor	xhl,-1
	ld	e,4
.byte:	ld	a,l
	calr	put_escaped
	srl	8,xhl
	djnz	e,.byte
	ld	a,FRAME_END
	calr	put_byte
	cp	(packet_filled),0
	ret	z
	ld	(packet_filled),0
	ld	(EOP),0FBh
	ret

put_summed:
	ld	c,a
	add_to_crc
put_escaped:
	ld	w,ESCAPED_END
	cp	a,FRAME_END
	jr	z,.escape
	ld	w,ESCAPED_ESCAPE
	cp	a,ESCAPE
	jr	nz,put_byte
.escape:
	push	w
	ld	a,ESCAPE
	calr	put_byte
	pop	a
	jr	put_byte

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
