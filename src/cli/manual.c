/* The man page and the shell's completion, made from the same tables as the help. */
#include "cli/help.h"
#include "color/layers/layer.h"
#include "color/sources/registry.h"
#include "scene/presets.h"

#include <stdio.h>

static void print_roff(const char *text) {
    for (; *text; text++) {
        printf(*text == '-' ? "\\-" : *text == '\\' ? "\\e" : *text == '\'' ? "\\(aq" : "%c", *text);
        if (*text == '|') printf("\\:"); /* a long list of choices may break here */
    }
}

static void print_roff_option(const char *before, const char *between, const Option *option) {
    printf(".TP\n\\fB");
    print_roff(strcmp(option->name, "output") == 0 ? "-o, --" : before);
    print_roff(option->name);
    printf("\\fR%s\\fI", option->argument ? between : "");
    print_roff(option->argument ? option->argument : "");
    printf("\\fR\n\\&");
    print_roff(option->help);
    if (option->initial && strcmp(option->initial, "false") != 0)
        printf(" (default "), print_roff(option->initial), printf(")");
    printf("\n");
}

static void print_roff_rows(const char *heading, Names rows) {
    printf(".SH %s\n", heading);
    for (size_t row = 0; row < rows.count; row++)
        print_roff_option("", "", &(Option){.name = name_at(rows, row), .help = description_at(rows, row)});
}

static void print_roff_keys(const char *heading, Names options) {
    printf(".SH %s\n", heading);
    for (size_t row = 0; row < options.count; row++) print_roff_option("", "=", option_at(options, row));
}

void print_manual(const Command *const *commands, size_t count) {
    printf(".TH HADAL 1 \"\" \"hadal %s\"\n.ds AD l\n.ad l\n.SH NAME\n"
           "hadal \\- render Mandelbrot sets, Julia sets and Burning Ships at any depth\n.SH SYNOPSIS\n"
           ".B hadal\n.I command\n[\\fIFILE\\fR...] [\\fIoptions\\fR]\n.SH DESCRIPTION\n"
           "Files apply from left to right, and then the options.\nEvery setting has one name, as a flag and "
           "as a key in a scene file.\n.SH COMMANDS\n",
           hadal_version());
    for (size_t k = 0; k < count; k++) {
        printf(".SS %s\n%s.\n.PP\n.nf\n", commands[k]->name, commands[k]->summary);
        print_roff(commands[k]->examples);
        printf(".fi\n");
        for (size_t row = 0; row < commands[k]->options.count; row++)
            print_roff_option("--", " ", option_at(commands[k]->options, row));
    }
    printf(".SS every command\n");
    print_roff_option("-q, --", " ", &QUIET_OPTION);
    printf(".SH SETTINGS\n");
    EACH_SETTING(setting) {
        if (setting == SETTINGS || setting_section(setting) != setting_section(setting - 1))
            printf(".SS %s\n", section_heading(setting_section(setting)));
        print_roff_option("--", " ", setting);
    }
    print_roff_rows("PRESETS", preset_names());
    print_roff_rows("PALETTES", palette_names());
    print_roff_rows("TRAP SHAPES", trap_shapes());
    print_roff_keys("TRAP KEYS", trap_options());
    print_roff_rows("LAYER SOURCES", source_names());
    print_roff_keys("LAYER KEYS", layer_options());
    printf(
        ".SH EXIT STATUS\n0 if done, 1 if the work failed or verify found wrong pixels, 2 for bad input.\n");
}

static void print_words(const char *flag, Names names) {
    printf("    --%s) words='", flag);
    for (size_t row = 0; row < names.count; row++) printf("%s ", name_at(names, row));
    printf("' ;;\n");
}

void print_completion(const Command *const *commands, size_t count) {
    printf("_hadal() {\n    local word=${COMP_WORDS[COMP_CWORD]} words=\n    case ${COMP_WORDS[COMP_CWORD - "
           "1]} in\n");
    print_words("preset", preset_names());
    print_words("palette", palette_names());
    print_words("trap", trap_shapes());
    print_words("layer", source_names());
    EACH_SETTING(setting) {
        if (setting->kind == KIND_CHOICE)
            printf("    --%s) words='%s' ;;\n", setting->name, setting->argument);
    }
    printf("    esac\n    if [[ $COMP_CWORD == 1 ]]; then\n        words='--help --version");
    for (size_t k = 0; k < count; k++) printf(" %s", commands[k]->name);
    printf("'\n    elif [[ $word == -* ]]; then\n        case ${COMP_WORDS[1]} in\n");
    for (size_t k = 0; k < count; k++) {
        printf("        %s) words='--help --list --quiet", commands[k]->name);
        for (size_t row = 0; row < commands[k]->options.count; row++)
            printf(" --%s", name_at(commands[k]->options, row));
        EACH_SETTING(setting) {
            if (command_takes(commands[k], setting)) printf(" --%s", setting->name);
        }
        printf("' ;;\n");
    }
    printf("        esac\n    fi\n    mapfile -t COMPREPLY < <(compgen -W \"${words//|/ }\" -- "
           "\"$word\")\n}\ncomplete -o default -F _hadal hadal hadal-mpi\n");
}
