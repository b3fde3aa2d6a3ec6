// The panel of the formula, the place and the method.

import {menu, settingControl} from './controls.js';
import {button, buttonRow, element, fold, group, iconButton, labelled} from './dom.js';
import {notify} from './notices.js';
import {amended, catalogue, filtered, isJulia, listOf, textOf, wholeSet} from './scene.js';
import {presentScene, show, state} from './state.js';

const MOST_STEPS = 16;

// Those of the formula have controls of their own, and the window gives the size.
const APART = ['formula', 'power', 'size'];

/**
 * A place means nothing under another formula.
 * @param {import('./scene.js').Scene} changes
 */
function changeFormula(changes) {
    if (state.camera.logZoom > 1) notify('a new formula starts from the whole set; Undo returns to your place');
    show(wholeSet(amended(presentScene(), changes)), {gesture: 'formula'});
}

/** @param {string[]} steps */
function setSteps(steps) {
    // The ship is known upside down.
    const reflect = steps.length === 1 && steps[0].endsWith('ship') ? 'true' : '';
    changeFormula({formula: steps.join() === 'mandelbrot' ? [] : steps, reflect});
}

/** @param {string[]} steps @param {number} place */
function stepRow(steps, place) {
    const names = catalogue.formulas.filter((row, k, rows) => rows.findIndex(({help}) => help === row.help) === k);
    /** @param {string} text */
    const set = text => setSteps(steps.map((step, k) => k === place ? text : step));
    return element('div', {class: 'step'}, menu(`Step ${place + 1}`, names, steps[place], set),
        steps.length > 1 &&
            iconButton('close', `Remove step ${place + 1}`, () => setSteps(steps.filter((_, k) => k !== place))));
}

/** @param {string[]} steps */
function operationsBox(steps) {
    /** @type {HTMLInputElement} */
    const box = element('input', {
        'type': 'text', 'value': steps.join(' '), 'spellcheck': 'false', 'data-key': 'operations',
        'change': () => setSteps(box.value.trim().replace(/\s*,\s*/g, ',').split(/\s+/).filter(step => step)),
    });
    return labelled('as text', box, 'steps between spaces, each a name or operations such as abs-re,power=3,neg-im');
}

/** @param {string} section @returns {string[]} */
function namesIn(section) {
    return catalogue.settings.filter(row => row.section === section && !APART.includes(row.name)).map(row => row.name);
}

/** @type {import('./panels.js').Panel} */
export const viewPanel = {
    name: 'view',
    title: 'Formula and place',
    shows: () => filtered(presentScene(), row => row.section !== 'Look'),
    build() {
        const scene = presentScene(), steps = scene.formula ? listOf(scene, 'formula') : ['mandelbrot'];
        return [
            group('Formula', ...steps.map((_, place) => stepRow(steps, place)),
                buttonRow(button('Add a step, for a hybrid', () => setSteps([...steps, 'burning-ship']),
                    {disabled: steps.length >= MOST_STEPS})),
                labelled('power', menu('Power', ['2', '3', '4', '5', '6', '7', '8'], textOf(scene, 'power') || '2',
                    power => changeFormula({power: power === '2' ? '' : power})), 'what each step raises the point to'),
                operationsBox(steps)),
            group('Place', ...namesIn('View').filter(name => isJulia(scene) || !name.startsWith('julia-'))
                .map(name => settingControl(name, name === 'stretch' ? {initial: '1'}
                    : name === 'stretch-angle' ? {initial: '0'} : {}))),
            fold('method', ['Quality and method'], () => [
                settingControl('samples'),
                settingControl('adaptive', {initial: String(!scene.samples)}),
                ...scene.formula ? [settingControl('sharp-creases')] : [],
                settingControl('dither'),
                ...namesIn('Method').map(name => settingControl(name)),
            ]),
        ];
    },
};
