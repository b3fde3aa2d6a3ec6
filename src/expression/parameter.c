#include "expression/parameter.h"

#include <stdio.h>
#include <stdlib.h>
#include <string.h>

const Option PARAMETER_VALUE = {"param", "NUMBER", NULL, "", KIND_COMPLEX, 0, 0, 1e300};

bool parameter_check_name(const char *name, Error *error) {
    static const char *const reserved[] = {"i", "pi", "z", "c"};
    if (!*name || name[name_length(name)] || strlen(name) > LONGEST_NAME)
        return reject(error, "%s is no name: that is a letter, and then up to %d letters, digits or _",
                      quoted(name).text, LONGEST_NAME - 1);
    return find_name(NAMES_OF(reserved), name) < 0 ||
           reject(error, "%s has a meaning of its own in expressions", quoted(name).text);
}

bool parameter_parse(const char *text, Parameter *parameter, Error *error) {
    char *copy = strdup(text), *value = copy;
    if (!copy) return fail_memory(error, "a parameter");
    const char *name = trim(split_next(&value, '='));
    const bool ok = value ? parameter_check_name(name, error) &&
                                (option_parse(&PARAMETER_VALUE, trim(value), &parameter->value, error) ||
                                 fail_within(error, "%s", name))
                          : reject(error, "expected NAME=NUMBER, not %s", quoted(text).text);
    (void)snprintf(parameter->name.text, sizeof parameter->name.text, "%s", name);
    free(copy);
    return ok;
}
