#include "scene/method.h"

static const struct {
    const char *name;
    Method method;
    bool names_remedy;
    GlitchRemedy glitch;
    double tolerance; /* 0 for the scene's */
} CHOICES[] = {
    {"auto", .method = METHOD_AUTO},
    {"float", .method = METHOD_FLOAT},
    {"double", .method = METHOD_DOUBLE},
    {"long-double", .method = METHOD_LONG_DOUBLE},
    {"double-double", .method = METHOD_DOUBLE_DOUBLE},
    {"perturb", .method = METHOD_PERTURB},
    {"mpfr", .method = METHOD_MPFR},
    {"no-remedy", METHOD_PERTURB, true, GLITCH_OFF, 0},
    {"references", METHOD_PERTURB, true, GLITCH_REFERENCES, 0},
    {"rebasing", METHOD_PERTURB, true, GLITCH_AUTO, 0},
    {"skip-1", METHOD_AUTO, true, GLITCH_AUTO, 1},
    {"skip-0.01", METHOD_AUTO, true, GLITCH_AUTO, 0.01},
    {"skip-1e-6", METHOD_AUTO, true, GLITCH_AUTO, 1e-6},
};

void settings_settle_method(Settings *settings) {
    const int row = settings->method_choice;
    settings->method = CHOICES[row].method;
    if (CHOICES[row].names_remedy) settings->glitch = CHOICES[row].glitch;
    settings->method_tolerance = CHOICES[row].tolerance;
}

const char *settings_method_name(const Settings *settings) { return CHOICES[settings->method_choice].name; }

bool settings_method_names_remedy(const Settings *settings) {
    return CHOICES[settings->method_choice].names_remedy;
}
