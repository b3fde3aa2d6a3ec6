#include "scene/presets.h"

/* None of these but "orbits" is fitted to the view, so each holds still through a zoom. */
#define LAYER(spec)                                                                                          \
    { "layer", spec }
#define TRAP(spec)                                                                                           \
    { "trap", spec }
#define PALETTE(name)                                                                                        \
    { "palette", name }

/* Waves tell dense places apart, and depth tells open ones. */
#define FLOW(more) LAYER("waves,period=4.5,blend=phase"), LAYER("depth,period=15," more)
#define RELIEF LAYER("slope,blend=soft-light")
#define INK(darkest) LAYER("distance,transfer=log,from=0.003,to=1,blend=multiply,palette=" darkest "-fff")

static const Preset PRESETS[] = {
    {"abyss",
     "smooth colour in soft relief, with inked filaments",
     {FLOW("offset=0.1"), RELIEF, INK("707082")}},
    {"relief",
     "cast metal under a low light",
     {PALETTE("brass"), LAYER("slope,palette=1c1208-6a4418-c09038-f4d88c-fff8e0"),
      LAYER("distance,transfer=log,from=0.5,to=200,blend=multiply,palette=fff-e0d4c4-b09c8c"),
      LAYER("waves,period=4.5,blend=phase"), LAYER("depth,period=15,blend=soft-light,opacity=0.7"),
      INK("7a6e60")}},
    {"ink",
     "a pen drawing on tinted paper",
     {PALETTE("faf4e6-f0e2c4-f8f4ea-d5e0e2"),
      {"interior", "14161f"},
      FLOW("offset=0"),
      LAYER("slope,blend=soft-light,opacity=0.5"),
      LAYER("distance,transfer=log,from=0.004,to=1.5,blend=multiply,palette=2c3452-76809c-fff")}},
    {"glow",
     "filaments of light in the dark",
     {PALETTE("38b6ff-6cf5d0-ffe27a-ff7a59-e060ff"), FLOW("offset=0"),
      LAYER(
          "distance,transfer=log,from=0.002,to=100,blend=multiply,palette=fff-ddd-777-2a2c3a-12131f-05060c"),
      LAYER("distance,transfer=log,from=0.0001,to=0.05,blend=screen,palette=555-000")}},
    {"silk",
     "the stripe average, like combed threads",
     {PALETTE("3d4a94-8a55a8-dc7088-f7aa72-f8dca8-7fb4c4-3f74a4"), FLOW("offset=0.3"),
      LAYER("stripe,stripes=8,window=20,from=0.25,to=0.75,palette=111-808080-ddd,blend=overlay,opacity=0.8"),
      INK("666")}},
    {"stalks",
     "Pickover stalks",
     {PALETTE("143470-1a569c-17849c-2a4c98-543490"),
      {"interior", "070b1c"},
      TRAP("cross"),
      FLOW("offset=0"),
      RELIEF,
      LAYER("trap,transfer=log,from=0.0005,to=0.11,palette=fffbea-ffe29a-f59a3cf0-b8382880-40104000"),
      INK("999")}},
    {"bubbles",
     "a point trap, as glass beads",
     {PALETTE("083050-0a6478-2cb4b4-bff2e4-fff4e6-ff9c7c-d04462-50204f"),
      TRAP("point,at=0.12+0.25i,window=20"), LAYER("waves,period=9,blend=phase"),
      LAYER("trap,transfer=cyclic,period=2.6,offset=0.4"), RELIEF, INK("556")}},
    {"rings",
     "a circle trap, as golden hoops",
     {PALETTE("3a0a1e-6c1028-a02434-5c1440-24143c"),
      {"interior", "12040c"},
      TRAP("circle,radius=0.8,window=16"),
      FLOW("offset=0"),
      RELIEF,
      LAYER("trap,from=0,to=0.035,palette=fff6d8-f0bc58-9a5a1c-2a120800"),
      INK("777")}},
    {"petals",
     "a flower trap, like layers of blossom",
     {PALETTE("orchid"), TRAP("flower,size=0.9,points=6,inner=0.3,window=12"),
      LAYER("waves,period=9,blend=phase"), LAYER("trap,transfer=sqrt,period=0.75,offset=0.5"), RELIEF,
      INK("556")}},
    {"stars",
     "a star trap in a night sky",
     {PALETTE("0a1440-123a6c-0d5c66-1c2c70-341c68"),
      {"interior", "05081a"},
      TRAP("star,size=0.45,at=0.3+0.7i,angle=90,window=12"),
      FLOW("offset=0"),
      RELIEF,
      LAYER("trap,transfer=log,from=0.003,to=0.25,palette=fff-ffe9a8-48c8c8a0-2030a000,blend=screen"),
      INK("556")}},
    {"marble",
     "a wavy line trap, as veins in stone",
     {PALETTE("porcelain"), TRAP("line,angle=35,wave=0.18,wave-frequency=0.9"),
      LAYER("waves,period=4.5,blend=phase"), LAYER("trap,transfer=cyclic,period=9"), RELIEF, INK("778")}},
    {"biomorph",
     "Pickover's biomorphs",
     {PALETTE("14503c-2f8a58-9cc45c-e8dc94-c8843c-7c3a2c-24405c"),
      {"escape-radius", "10"},
      FLOW("offset=0"),
      RELIEF,
      LAYER("biomorph,size=4,palette=fffbe0-f0e088d0-102418a0-10241800"),
      INK("334")}},
    {"trapped-julia",
     "a Julia set caught on the axes, coloured by hue",
     {{"julia-re", "-0.687"},
      {"julia-im", "0.299015"},
      {"zoom", "1.33333333333333333333"},
      {"iterations", "100"},
      {"escape-radius", "100"},
      {"samples", "1"},
      {"dither", "false"},
      TRAP("cross,stop=0.03,after=1,window=all,fade=false"),
      LAYER("trap-wheel")}},
    {PRESET_FOR_TRAPS,
     "whatever traps are given, fitted to the view; the default when there are any",
     {PALETTE("ember"), TRAP("circle,radius=0.7"),
      LAYER("traps-min,transfer=histogram,cycles=-0.62,offset=0.62,repeat"), LAYER("trap-image"),
      INK("777")}},
};

Names preset_names(void) { return NAMES_OF(PRESETS); }

bool preset_find(const char *name, const Preset **preset, Error *error) {
    int row;
    if (!choose_name(preset_names(), "preset", name, &row, error)) return false;
    *preset = &PRESETS[row];
    return true;
}
