// What the page calls each option, and the span of its slider. The program's own help is for the command line, where
// one line serves several sources and may name other flags.

import {capitalised} from './dom.js';

/** @typedef {{least: number, most: number, isLog?: boolean}} Span */

/**
 * A name, a line of help, and perhaps a span and a word for when there is no number.
 * @typedef {Record<string, [string, string, Span?, string?]>} Table
 */

/** @param {number} least @param {number} most @returns {Span} */
const even = (least, most) => ({least, most});

/** @param {number} least @param {number} most @returns {Span} */
const log = (least, most) => ({least, most, isLog: true});

/** @type {Table} */
const LAYERS = {
    'transfer': ['Scale', 'How values are spread along the palette'],
    'curve': ['Curve', 'Gives some values more of the palette, and others less'],
    'palette': ['Palette', 'Colours for this layer alone'],
    'mix': ['Mix', 'How the colours run into each other'],
    'opacity': ['Opacity', 'How much of the layer shows'],
    'blend': ['Blend', 'How it meets the layers below'],
    'on': ['Region', 'Paint outside the set, inside it, or all'],
    'from': ['Start value', 'The value that gets the palette’s first colour', even(0, 1), 'unused'],
    'to': ['End value', 'The value that gets the palette’s last colour', even(0, 1), 'unused'],
    'cycles': ['Cycles', 'How many times the palette runs through', log(0.1, 100)],
    'period': ['Cycle length', 'The colours repeat as the value grows by this', log(0.1, 1e4), 'none'],
    'offset': ['Colour shift', 'Slides the colours along the palette', even(-1, 1)],
    'repeat': ['Join the ends', 'The palette’s last colour runs into its first'],
    'filter': ['Calm detail', 'Drops detail that is finer than a pixel'],
    'lines': ['Lines follow', 'Lines grow with the picture, or keep their pixels'],
    'trap': ['Trap', 'Which trap the layer shows'],
    'light': ['Light angle', 'Where the light comes from, in degrees'],
    'lights': ['Lights', 'Each is turned from the light angle, and raised above the ground, in degrees'],
    'shine': ['Shine', 'The strength of highlights'],
    'height': ['Steepness', 'Below 0, the set lies in valleys', even(-4, 4)],
    'ripples': ['Ripples', 'How many ripples run round the set', even(0, 10)],
    'stripes': ['Stripes', 'How many stripes there are in a full turn'],
    'window': ['Last points', 'How many of the orbit’s last points count; or type all', log(1, 1000)],
    'size': ['Reach', 'How far from the shape the layer still shows', log(0.01, 1000)],
    'profile': ['Form', 'The cross-section of each tube or bead'],
    'by': ['Colour by', 'What picks the colour of each shape'],
    'rim': ['Rim colour', 'Shifts the colour from a shape’s middle to its edge', even(-1, 1)],
    'front': ['On top', 'Whether large or small shapes lie in front'],
    'shadow': ['Shadow', 'The strength of the shadow, or of the glow'],
    'file': ['Picture', 'A PNG or a JPEG'],
    'lay': ['Laid by', 'Count tiles it in rings round the set; slope shows it through glass'],
    'tiles': ['Copies', 'How many fit in a turn, or in the picture’s height', log(0.1, 100)],
    'method': ['Colour method', 'The number of Kalles Fraktaler’s colour method'],
    'radius': ['Escape radius', 'The escape radius in Kalles Fraktaler', log(2, 1e6)],
    'flat': ['Flat bands', 'Drops the fraction of the count'],
    'analytic': ['True distance', 'Uses the distance, and not differences of the count'],
    'color': ['Colour', 'A colour for each point, such as hsv(angle, 0.7, 1)'],
    'value': ['Value', 'A place in the palette for each point, from 0 to 1'],
};

/** @type {Table} */
const TEXTURES = {
    ...LAYERS,
    'period': ['Row depth', 'How many counts one row of copies covers', log(0.1, 1e4)],
    'offset': ['Shift', 'Slides the picture along', even(-1, 1)],
    'height': ['Bend', 'How strongly the slope bends the picture', even(-4, 4)],
};

/** @type {Table} */
const TRAPS = {
    'at': ['Centre', 'Where the shape lies: across, and then up', even(-2, 2)],
    'angle': ['Turn', 'Turns the shape counter-clockwise, in degrees'],
    'size': ['Size', 'The shape’s radius, or half of its width', log(0.01, 10), 'endless'],
    'radius': ['Radius', 'The same as the size', log(0.01, 10)],
    'aspect': ['Proportion', 'The shape’s height over its width', log(0.1, 10)],
    'inner': ['Inner radius', 'As a share of the outer radius'],
    'points': ['Points', 'How many tips, petals or rays it has'],
    'arms': ['Arms', 'Below 0, the spiral winds the other way', even(-12, 12)],
    'file': ['Picture', 'A PNG or a JPEG; its clear parts catch nothing'],
    'power': ['Power', 'Raises each point to this power before it is measured'],
    'polar': ['Polar', 'Lays the shape out in radius and angle'],
    'wave': ['Wave height', 'Bends the shape by waves this high', even(-1, 1)],
    'wave-frequency': ['Wave density', 'How many waves there are in a unit of length', log(0.1, 100)],
    'wave-phase': ['Wave start', 'Slides the waves along, in degrees'],
    'at-rate': ['Centre drift', 'How far it moves at each iteration: across, and up', even(-0.1, 0.1)],
    'angle-rate': ['Turn drift', 'Degrees that it turns at each iteration'],
    'size-rate': ['Size drift', 'How much it grows at each iteration', even(-0.1, 0.1)],
    'power-rate': ['Power drift', 'How much the power grows at each iteration', even(-0.1, 0.1)],
    'wave-rate': ['Height drift', 'How much the waves grow at each iteration', even(-0.1, 0.1)],
    'wave-phase-rate': ['Wave drift', 'Degrees that the waves slide at each iteration'],
    'reduce': ['Measure', 'What is kept of the orbit’s distances from the shape'],
    'window': LAYERS.window,
    'stop': ['Catch width', 'The first point that comes this near is the one kept', log(0.001, 10), 'none'],
    'after': ['Catch delay', 'With a catch width, the iterations that pass first', even(0, 100)],
    'fade': ['Fade', 'Shapes come and go softly, and not all at once'],
    'unit': ['Lies in', 'The plane, or the cell round each minibrot'],
    'smallest': ['Smallest cell', 'Smaller cells get no shape; in pixels', log(0.5, 500)],
    'largest': ['Largest cell', 'Larger cells get no shape; in pixels', log(10, 1e4)],
    'largest-share': ['Largest share', 'The largest cell, in heights of the picture', log(0.01, 30)],
    'width': ['Line width', 'How thickly the shape is painted', log(0.002, 0.5)],
    'extent': ['Extent', 'How far out in its cell the shape tapers away', even(0.01, 1)],
    'fill': ['Filled', 'Paints the inside of a closed shape'],
};

/** @type {Table} */
const SETTINGS = {
    're': ['Centre, real', 'Across; it may have any number of digits'],
    'im': ['Centre, imaginary', 'Upwards; it may have any number of digits'],
    'zoom': ['Zoom', 'At 1 the whole set fits; up to 1e1000000'],
    'rotate': ['Turn', 'Turns the view counter-clockwise, in degrees'],
    'reflect': ['Mirror', 'Swaps up and down'],
    'stretch': ['Stretch', 'Squeezes the picture one way, and widens it the other', log(0.1, 10)],
    'stretch-angle': ['Stretch angle', 'The direction of the stretch, in degrees'],
    'iterations': ['Iteration limit', 'Points that last this long count as inside; or type auto'],
    'julia-re': ['Julia, real', 'The real part of the Julia set’s constant'],
    'julia-im': ['Julia, imaginary', 'The imaginary part of the Julia set’s constant'],
    'escape-radius': ['Escape radius', 'An orbit has escaped once it is this far out', log(2, 1e6)],
    'palette-offset': ['Colour shift', 'Slides the colours along the palette'],
    'interior': ['Inside colour', 'The colour of the set itself'],
    'samples': ['Samples', 'Along each side of a pixel; more is smoother and slower'],
    'adaptive': ['Spare samples', 'Takes just one where the picture is smooth'],
    'sharp-creases': ['Sharp creases', 'Leaves the folds of the formula faceted, which is faster'],
    'bits': ['Bits', 'More gives finer shades, in a PNG, a TIFF or a video'],
    'dpi': ['Print density', 'Pixels to the inch; it sets the size on paper'],
    'glitch': ['Glitches', 'The remedy for lost precision'],
    'seconds': ['Length', 'How long the zoom takes, in seconds'],
    'vary': ['Curve', 'A setting that changes through a film'],
    'fps': ['Frame rate', 'Frames in each second'],
    'counter': ['Counter', 'Shows the zoom in a corner'],
    'shutter': ['Motion blur', 'The share of a frame’s time that the shutter is open', even(0, 1), '0'],
    'fade-in': ['Fade in', 'Seconds to come up from black and silence', even(0, 10), '0'],
    'fade-out': ['Fade out', 'Seconds to go down to them at the end', even(0, 10), '0'],
    'ease': ['Ease', 'Seconds to speed up at the start, and to slow down at the end', even(0, 10)],
    'hold': ['Hold', 'Seconds to rest on the last view', even(0, 10)],
    'opening': ['Opening', 'Glide opens on the whole set, upright and centred'],
    'from-zoom': ['First zoom', 'Where the video starts; if that is deeper, it zooms out'],
};

const TABLES = {layers: LAYERS, textures: TEXTURES, traps: TRAPS, settings: SETTINGS};

/** @typedef {keyof TABLES} Subject */
/** @typedef {{label: string, help: string, span?: Span, absent: string}} Words */

/** @param {Subject} subject @param {{name: string, help?: string}} option @returns {Words} */
export function wordsFor(subject, {name, help = ''}) {
    const [label, line, span, absent = 'auto'] = TABLES[subject][name] ||
        [capitalised(name.replace(/-/g, ' ')), help.replace(/^[\w, -]+: | \(default.*\)/g, '')];
    return {label, help: line, span, absent};
}

/**
 * The program's words, with the page's name for each key= in them.
 * @param {string} text
 */
export function inPlainWords(text) {
    return text.replace(/([a-z-]+)=([a-z]*)/g, (_, name, value) =>
        `“${wordsFor(name in LAYERS ? 'layers' : 'traps', {name}).label}”${value && ` set to ${value}`}`);
}
