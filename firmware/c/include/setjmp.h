#ifndef _SETJMP_H
#define _SETJMP_H

/* The return address, XSP and XIZ. */
typedef unsigned long jmp_buf[3];

__attribute__((__returns_twice__)) int setjmp(jmp_buf __buffer);
_Noreturn void longjmp(jmp_buf __buffer, int __value);
#define setjmp setjmp

#endif
