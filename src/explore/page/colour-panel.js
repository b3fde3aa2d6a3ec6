// The panel of the scene's palette.

import {control, settingControl} from './controls.js';
import {group, hint} from './dom.js';
import {gradientEditor} from './gradient.js';
import {amended, setting, textOf} from './scene.js';
import {isLookPending, presentStack, sceneWith} from './stack.js';
import {change, presentScene, show, state} from './state.js';

/** @param {string} name */
function effective(name) {
    return textOf(presentScene(), name) || textOf(state.expanded, name) || setting(name).initial;
}

/** @param {string} interior */
function setInterior(interior) {
    show(amended(sceneWith(presentStack()), {interior}), {gesture: 'interior', isShown: true});
}

/** @type {import('./panels.js').Panel} */
export const colourPanel = {
    name: 'colour',
    title: 'Colour',
    shows: () => [isLookPending(), state.repeating.palette,
        ...['palette', 'interior', 'palette-offset'].map(effective)],
    build: () => isLookPending() ? [] : [
        group('Palette',
            gradientEditor('palette', effective('palette'), {repeats: state.repeating.palette},
                palette => change({palette}, {gesture: 'palette', isShown: true})),
            settingControl('palette-offset', {initial: '0'}),
            control({option: setting('interior'), value: effective('interior'), set: setInterior, key: 'interior'})),
        hint('Drop a .map, .kfp, .ugr or .ggr on the picture for its colours. A layer may have its own palette.'),
    ],
};
