/* The program's own surroundings: its words, its terminal and Ctrl-C. The library uses none of this. */
#pragma once

#include <stdbool.h>

/* Call it first. Afterwards, the words are in UTF-8, and the standard streams carry bytes unchanged. It
 * returns false if memory runs out. */
bool terminal_start(int *count, char ***words);

bool is_terminal(int descriptor);

/* Writes UTF-8 to standard error at once. */
void terminal_write(const char *text);

/* Whether a double click or a dropped file started the program, so that its window closes when it ends. */
bool has_window_of_its_own(void);

/* From now on, Ctrl-C and other requests to stop only set a flag, so that the work can clean up. A second one
 * ends the process at once, and comes by itself within a second. A closed pipe becomes a write error. */
void interrupts_catch(void);
bool was_interrupted(void);

/* If it was, ends the process as that would have, which a shell expects. */
void end_if_interrupted(void);

/* For a program that runs until it is told to stop. Call the first before any thread starts. */
void interrupts_hold(void);
void interrupt_await(void);
