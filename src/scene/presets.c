#include "scene/presets.h"

#include "scene/preset_lines.h"

#include <string.h>

/* None of these is fitted to the view, so each holds still through a zoom. */

/* Depth tells open places apart, waves tell deep ones, and the Lyapunov exponent those beside the black. */
#define PHASES LAYER("waves,period=4.5,blend=phase"), NEW(LAYER, "lyapunov,period=10,blend=phase")
#define FLOW(more) PHASES, LAYER("depth,period=15," more)
#define RELIEF LAYER("slope,blend=soft-light")
#define INK(darkest) LAYER("distance,transfer=log,from=0.003,to=1,blend=deepen,palette=" darkest "-fff")
/* Light and shade for places so dense that the slope shows none. */
#define CLOUDS(blend, palette)                                                                               \
    NEW(LAYER, "waves,period=1.8,blend=phase,on=dense"),                                                     \
        NEW(LAYER, "lyapunov,period=4,on=dense,blend=" blend ",palette=" palette)
#define SHEEN CLOUDS("overlay", "585858-d0d0d0")
#define PALE_CLOUDS CLOUDS("hard-light", "848490-b4b4bc")
#define BANDS OLD(LAYER, "waves,period=1.1,blend=overlay,palette=505050-b8b8b8")

/* The fractal's own structure, for traps to lie on. */
#define GROUND(interior, darkest)                                                                            \
    INTERIOR(interior), FLOW("offset=0"), LAYER("slope,blend=soft-light,opacity=0.7"), INK(darkest),         \
        PALE_CLOUDS

static const Preset PRESETS[] = {
    {"abyss",
     "smooth colour in soft relief, with inked filaments",
     {CHANGED(PALETTE, "abyss", "reef"), PHASES,
      CHANGED(LAYER, "depth,period=15,offset=0.1", "depth,period=9,offset=0.1"), RELIEF, INK("786c84"),
      CLOUDS("overlay", "747474-d8d8d8")}},
    {"relief",
     "cast metal under a low light",
     {PALETTE("c89438-f8e098-c87838-703418-d8a850-8c6424"), FLOW("offset=0"),
      LAYER("slope,blend=hard-light,palette=30200c-808080-c0b090"),
      LAYER("surface,blend=hard-light,ripples=0.4,shine=0.8,opacity=0.7,lights=0:35:fff4dc+180:20:301808"),
      LAYER("distance,transfer=log,from=0.003,to=1,blend=multiply,palette=a08060-fff"),
      CLOUDS("hard-light", "606058-e8d8a8")}},
    {"enamel",
     "glossy colour under a warm and a cold light",
     {PALETTE("c01840-f06828-ffd050-20b098-1868c0-6828a0"), FLOW("offset=0"),
      LAYER("surface,blend=hard-light,ripples=0.8,shine=1.1,lights=0:42:fff4e0+130:35:284880"), INK("7c7488"),
      CLOUDS("hard-light", "686868-b8b8b8")}},
    {"pearls",
     "the inside of the set, as pearls of a colour for each period",
     {CHANGED(PALETTE, "0c2c60-106898-20a8a8-144880-382c80", "2858a8-2890c0-40c0c0-3070b0-6858b8"),
      GROUND("181430", "667"), BANDS,
      LAYER("period,transfer=log,from=1,period=2.3,palette=f8e8d8-f0a0b0-b098f0-68c8e8-98e0b8-f8d070"),
      LAYER("multiplier-angle,blend=soft-light,palette=b080a0-80a8b0-b0a880"),
      LAYER("multiplier,blend=hard-light,palette=f8f8f8-b8b8b8-909090-787880-585868-383450-100c28")}},
    {"ink",
     "a pen drawing on tinted paper",
     {PALETTE("102a70-0c5070-18205c-6c1434-8c3410-441858"), INTERIOR("0c0c14"), FLOW("offset=0"),
      LAYER("distance,transfer=log,from=0.004,to=2,palette=faf4e600-faf4e650-faf4e6"),
      LAYER("depth,period=7,blend=multiply,palette=fff-f8e8c8-fff-f4dcd0"),
      LAYER("slope,blend=soft-light,opacity=0.5"), CLOUDS("normal", "faf4e610-faf4e620-faf4e6a0-faf4e620")}},
    {"glow",
     "filaments of light in the dark",
     {PALETTE("1860ff-10c8ff-20f0c0-2090ff-7040ff-ff3890-8040ff"), FLOW("offset=0"),
      LAYER("distance,transfer=log,from=0.01,to=300,blend=hard-light,"
            "palette=303038-484850-b0b0b0-909090-484850-242428-101014-08080c"),
      BANDS, CLOUDS("hard-light", "808080-a0a0a0-d8d8d8-a0a0a0")}},
    {"silk",
     "the stripe average, like combed threads",
     {PALETTE("3d4a94-8a55a8-dc7088-f7aa72-f8dca8-7fb4c4-3f74a4"), FLOW("offset=0.3"),
      LAYER("stripe,on=outside,stripes=8,window=20,from=0.3,to=0.7,palette=111-808080-ddd,blend=overlay,"
            "opacity=0.8"),
      SHEEN, INK("887090")}},
    {"flame",
     "the triangle-inequality average, like tongues of fire",
     {PALETTE("c02820-f87820-ffe070-f85838-a02868"), FLOW("offset=0"),
      LAYER("triangle,on=outside,window=12,period=0.3,palette=401820-908070-f0d898-a08878,blend=hard-light"),
      LAYER("distance,transfer=log,from=0.002,to=0.5,blend=multiply,palette=802828-fff"),
      CLOUDS("hard-light", "807080-e8c890")}},
    {"feathers",
     "the curvature average, like plumage",
     {PALETTE("1888c0-20d0c0-d0f090-38b8e8-4058d0-a060d8"), FLOW("offset=0"),
      LAYER("curvature,on=outside,window=12,period=0.2,palette=283050-808890-d8f0d8-889098,blend=hard-light"),
      LAYER("distance,transfer=log,from=0.002,to=0.5,blend=multiply,palette=385898-fff"),
      CLOUDS("hard-light", "686870-a8c0b8")}},
    {"stalks",
     "Pickover stalks, as golden wires",
     {CHANGED(PALETTE, "0c1c58-1458b0-108ca0-1c3888-4c2488", "4058b0-3880d0-38a8b8-4868c0-7858b8"),
      GROUND("070b1c", "889"),
      CHANGED(TRAP, "cross,unit=cell,smallest=4,width=0.042", "cross,unit=cell,smallest=32,width=0.042"),
      CHANGED(LAYER, "cells,shine=0.9,palette=ffc448-f08828-ffd880",
              "cells,shine=0.9,shadow=0.35,palette=ffc448-f08828-ffd880")}},
    {"bubbles",
     "a point trap, as glass beads",
     {CHANGED(PALETTE, "083068-0870a0-10a8a8-0c58a0-303890", "1878c8-20b8d8-78e8d8-38a8e0-5878d8"),
      GROUND("030c18", "778"), BANDS,
      CHANGED(TRAP, "point,unit=cell,width=0.3,largest-share=2",
              "point,unit=cell,width=0.35,smallest=5,largest-share=2"),
      LAYER(
          "cells,profile=glass,shine=1.2,shadow=0.4,rim=0.35,period=6,palette=80f0e8-a0c0ff-ffa0d8-ffe0a0")}},
    {"rings",
     "a circle trap, as golden hoops",
     {CHANGED(PALETTE, "4a0a2c-8c1028-c03030-781850-301458", "801840-b82038-e05040-a03068-603080"),
      GROUND("12040c", "778"), BANDS,
      CHANGED(TRAP, "circle,unit=cell,width=0.05", "circle,unit=cell,size=0.33,width=0.055,smallest=10"),
      LAYER("cells,shine=1,palette=ffd468-f0a040-fff0c8")}},
    {"petals",
     "a flower trap, like layers of blossom",
     {CHANGED(PALETTE, "0c4830-20884c-78b840-189078-0c5070", "207048-38a058-90c850-28a888-207890"),
      GROUND("06140e", "778"),
      CHANGED(TRAP, "flower,unit=cell,fill,points=6,inner=0.4",
              "flower,unit=cell,fill,points=6,inner=0.4,size=0.37,smallest=6"),
      CHANGED(TRAP, "line,unit=cell,width=0.035,smallest=6", "line,unit=cell,width=0.035,smallest=12"),
      LAYER("cells,trap=1,shine=0.2,palette=88c848-50a850-c0d860"),
      LAYER("cells,trap=0,profile=dish,front=small,shine=0.1,shadow=0.45,rim=0.3,period=9,palette=ffd040-"
            "f0508c-ffe4ec-"
            "c070e0-f8c0d8-ff8060")}},
    {"stars",
     "a star trap in a night sky",
     {CHANGED(PALETTE, "102060-2060d0-2098b8-2438a0-6830b8", "303888-3058c0-4878b0-4040a0-7040b0"),
      GROUND("05081a", "667"),
      CHANGED(TRAP, "star,unit=cell,fill,inner=0.42", "star,unit=cell,fill,inner=0.42,size=0.39,smallest=8"),
      TRAP("cross,unit=cell,width=0.02,smallest=8"),
      LAYER("cells,trap=1,profile=glow,by=none,palette=80b8ff,opacity=0.25"),
      LAYER("cells,trap=0,profile=facet,by=period,shine=0.5,palette=ffd850-fff0c0-a8d8ff-ffb060")}},
    {"spirals",
     "a spiral trap, as tendrils",
     {CHANGED(PALETTE, "381468-8428a0-c83888-6038b8-202878", "582890-9838b0-d84898-7850c8-4048a0"),
      GROUND("0c0618", "778"), CHANGED(TRAP, "spiral,unit=cell,smallest=3", "spiral,unit=cell,smallest=10"),
      LAYER("cells,palette=70f0c0-d0f890-48c8f0")}},
    {"lattice",
     "a grid trap, as a net of light",
     {CHANGED(PALETTE, "102060-342898-5c2080-105080", "203890-4838b8-7830a0-1868a0"), GROUND("04060e", "889"),
      CHANGED(TRAP, "grid,unit=cell,smallest=3,width=0.024", "grid,unit=cell,smallest=12,width=0.024"),
      LAYER("cells,profile=glow,period=6,shadow=0.4,shine=1,palette=20d8ff-8090ff-ff50c8-ffa030")}},
    {"marble",
     "a wavy line trap, as veins in stone",
     {PALETTE("fcf8f0-c8dcf4-6890d8-c8dcf4-f8f8fc"), INTERIOR("0c1230"), FLOW("offset=0"),
      LAYER("slope,blend=soft-light,opacity=0.7"), SHEEN,
      LAYER("distance,transfer=log,from=0.003,to=1,blend=multiply,palette=88a8e8-fff"),
      CHANGED(TRAP, "line,unit=cell,angle=35,wave=0.05,wave-frequency=3,width=0.06,smallest=3",
              "line,unit=cell,angle=35,wave=0.05,wave-frequency=3,width=0.06,smallest=6"),
      TRAP("line,unit=cell,angle=125,wave=0.04,wave-frequency=4,width=0.03,smallest=16"),
      LAYER("cells,trap=0,profile=glow,by=none,shine=0,shadow=0.45,rim=1,palette=0c1c60-2450b0"),
      LAYER("cells,trap=1,by=none,shadow=0.25,palette=f0b840")}},
    {"wheel",
     "stalks coloured by hue, as in trapped-julia but at any depth",
     {CHANGED(PALETTE, "202c68-583890-186080", "5060a8-8068b8-4890b0"), FLOW("offset=0"), RELIEF, INK("778"),
      PALE_CLOUDS,
      CHANGED(TRAP, "cross,unit=cell,width=0.05,smallest=4", "cross,unit=cell,width=0.05,smallest=32"),
      LAYER("cells,profile=glow,by=angle,shine=1,shadow=0.15,palette=f22-ee2-2e2-2ee-33f-e2e")}},
    {PRESET_FOR_TRAPS,
     "whatever traps are given; the default when there are any",
     {CHANGED(PALETTE, "b02050-f86840-ffc848-fff0d0", "b81838-e86818-187888-203888"), INTERIOR("080a12"),
      PHASES,
      CHANGED(LAYER, "depth,period=15,palette=1c3050-286080-409090-34406c",
              "depth,period=15,palette=f4e8d0-d8e4dc-b8d0d8-ecd0b8"),
      LAYER("slope,blend=soft-light,opacity=0.7"), SHEEN, INK("889"), BANDS,
      CHANGED(TRAP, "point,unit=cell,width=0.12", "point,unit=cell,width=0.13,smallest=8"),
      CHANGED(TRAP, "circle,unit=cell,width=0.022", "circle,unit=cell,size=0.32,width=0.02,smallest=10"),
      LAYER("cells,by=period")}},
    {"biomorph",
     "Pickover's biomorphs",
     {LINE(ESCAPE_RADIUS, "10"),
      CHANGED(PALETTE, "14503c-2f8a58-9cc45c-e8dc94-c8843c-7c3a2c-24405c",
              "387860-48a068-9cc45c-e8dc94-d09048-a85c48-486888"),
      FLOW("offset=0"), RELIEF, LAYER("biomorph,size=4,palette=fffbe0-f0e088d0-102418a0-10241800"),
      INK("888"), CLOUDS("hard-light", "808080-c8d0b0")}},
    {"trapped-julia", "a Julia set of its own, caught on the axes and coloured by hue", {TRAPPED_JULIA}},
};

/* Where a window is finer than a pixel, the ground shows. A deep minibrot has one value, and needs shading.
 */
static const Preset FOR_PLANE_TRAPS = {
    PRESET_FOR_TRAPS,
    "",
    {PALETTE("ember"), FLOW("palette=701830-c83820-f08828-a02048-481c58"),
     LAYER("traps-min,transfer=histogram,cycles=-0.62,offset=0.62,repeat"), LAYER("trap-image"),
     LAYER("multiplier,blend=multiply,palette=d89060-a84040-601c40-180818"), INK("988"), SHEEN}};

const Preset *preset_for_plane_traps(void) { return &FOR_PLANE_TRAPS; }

const char *preset_text(const Preset *preset, int edition, const Option *setting, size_t k) {
    const int own = edition == FIRST_EDITION ? SECOND_EDITION : edition;
    for (const PresetLine *line = preset->lines; line->setting; line++)
        if (line->setting == setting && (!line->edition || line->edition == own) && k-- == 0)
            return line->text;
    return NULL;
}

Names preset_names(void) { return NAMES_OF(PRESETS); }

bool preset_find(const char *name, bool of_first_edition, const Preset **preset, Error *error) {
    int row = of_first_edition ? find_name(first_preset_names(), name) : -1;
    const Preset *table = row >= 0 ? first_preset_names().rows : PRESETS;
    if (row < 0 && !choose_name(preset_names(), "preset", name, &row, error)) return false;
    *preset = &table[row];
    return true;
}
