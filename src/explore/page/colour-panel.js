// The panel of the scene's palette.

import {control, settingControl} from './controls.js';
import {group, hint} from './dom.js';
import {gradientEditor} from './gradient.js';
import {amended, setting, textOf} from './scene.js';
import {spelledOut} from './stack.js';
import {change, edit, presentScene, state} from './state.js';

/** @param {string} name */
function effective(name) {
    return textOf(presentScene(), name) || textOf(state.look.expanded, name) || setting(name).initial;
}

/** @param {string} interior */
function setInterior(interior) {
    edit(() => amended(spelledOut(), {interior}), {gesture: 'interior', isShown: true});
}

/** @type {import('./panels.js').Panel} */
export const colourPanel = {
    name: 'colour',
    title: 'Colour',
    build: () => [
        group('Palette',
            gradientEditor('palette', effective('palette'), {repeats: state.look.repeating.palette},
                palette => change({palette}, {gesture: 'palette', isShown: true})),
            settingControl('palette-offset', {initial: '0'}),
            control({option: setting('interior'), value: effective('interior'), set: setInterior, key: 'interior'})),
        hint('Drop a .map, .kfp, .ugr or .ggr on the picture for its colours. A layer may have its own palette.'),
    ],
};
