#include "cli/program.h"

int main(int count, char **words) { return program_main(count, words, true); }
