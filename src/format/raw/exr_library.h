/* OpenEXR's C library. */
#pragma once

#include <openexr.h>

static inline void exr_stay_silent(exr_const_context_t context, exr_result_t code, const char *message) {
    (void)context, (void)code, (void)message;
}

/* From version 3.3 on, its own initializers leave members out. */
#pragma GCC diagnostic push
#pragma GCC diagnostic ignored "-Wmissing-field-initializers"

static inline exr_context_initializer_t exr_silent_start(void) {
    exr_context_initializer_t start = EXR_DEFAULT_CONTEXT_INITIALIZER;
    start.error_handler_fn = exr_stay_silent;
    return start;
}

static inline exr_decode_pipeline_t exr_new_decoder(void) {
    return (exr_decode_pipeline_t)EXR_DECODE_PIPELINE_INITIALIZER;
}
static inline exr_encode_pipeline_t exr_new_encoder(void) {
    return (exr_encode_pipeline_t)EXR_ENCODE_PIPELINE_INITIALIZER;
}

#pragma GCC diagnostic pop
