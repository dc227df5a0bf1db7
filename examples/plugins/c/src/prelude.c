/* Compiled by Hourglass. Memory is one array of bytes: static data, globals, the stack, and then the heap. */
#include <stdint.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

typedef int32_t word;
typedef void (*code)(void);

enum { STACK_SIZE = 64 << 20, MEMORY_SIZE = 384 << 20, DEEPEST_CALL = 20000 };

static unsigned char *memory;
static word memory_end, stack_next, stack_end, depth;

word wrap(long long value) {
    uint32_t bits = (uint32_t)value;
    return bits <= INT32_MAX ? (word)bits : -(word)(UINT32_MAX - bits) - 1;
}

word load_byte(word at) { return memory[at]; }
void store_byte(word at, word value) { memory[at] = (unsigned char)value; }

word load_word(word at) {
    const unsigned char *bytes = memory + at;
    return wrap(bytes[0] | (uint32_t)bytes[1] << 8 | (uint32_t)bytes[2] << 16 | (uint32_t)bytes[3] << 24);
}

void store_word(word at, word value) {
    for (int i = 0; i < 4; i++) memory[at + i] = (unsigned char)((uint32_t)value >> 8 * i);
}

void fail(const char *message, word detail, int status) {
    fflush(stdout);
    fputs(message, stderr);
    if (detail) fwrite(memory + detail + 8, 1, (size_t)load_word(detail + 4), stderr);
    fputc('\n', stderr);
    exit(status);
}

word more_memory(word size) {
    unsigned char *larger = size <= MEMORY_SIZE - memory_end ? realloc(memory, (size_t)(memory_end + size)) : NULL;
    if (!larger) fail("error[R0002]: the program has run out of memory", 0, 4);
    memory = larger;
    memory_end += size;
    return memory_end - size;
}

void start(const unsigned char *image, size_t size, word globals_end) {
    stack_next = globals_end;
    stack_end = globals_end + STACK_SIZE;
    more_memory(stack_end);
    memset(memory, 0, (size_t)globals_end);
    memcpy(memory, image, size);
}

word enter(word size) {
    if (++depth > DEEPEST_CALL || size > stack_end - stack_next) fail("error[R0002]: the stack is full", 0, 4);
    stack_next += size;
    return stack_next - size;
}

word leave(word frame, word result) {
    stack_next = frame;
    depth--;
    return result;
}

word copy_bytes(word to, word from, word count) { memmove(memory + to, memory + from, (size_t)count); return 0; }
word write_bytes(word from, word count) { return (word)fwrite(memory + from, 1, (size_t)count, stdout); }
word write_byte(word value) { return putchar(value); }
word write_integer(word value) { return printf("%ld", (long)value); }

word halt(word status) { exit(status); }

word read_bytes(word to) {
    fflush(stdout);
    int byte = getchar();
    store_byte(to, byte);
    return byte != EOF;
}

