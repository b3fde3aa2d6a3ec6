// The panel of the formula, the place and the method.

import {fitted} from './camera.js';
import {menu, settingControl} from './controls.js';
import {button, buttonRow, element, fold, group, iconButton, labelled} from './dom.js';
import {notify} from './notices.js';
import {amended, catalogue, isJulia, listOf, sectionOf, textOf, wholeSet} from './scene.js';
import {edit, presentScene, state} from './state.js';

const MOST_STEPS = 16;

// Those of the formula have controls of their own, and the window gives the size.
const APART = ['formula', 'power', 'size', 'morph'];

/**
 * A place means nothing under another formula.
 * @param {import('./scene.js').Scene} changes
 */
async function changeFormula(changes) {
    const wasDeep = state.camera.logZoom > 1;
    const isDone = await edit(() => fitted(wholeSet(amended(presentScene(), changes)), state.camera.size));
    if (isDone && wasDeep) notify('a new formula starts from the whole set; Undo returns to your place');
}

const presentSteps = () => presentScene().formula ? listOf(presentScene(), 'formula') : ['mandelbrot'];

/** @param {string[]} steps */
function setSteps(steps) {
    // The ship is known upside down.
    const reflect = steps[0]?.endsWith('ship') ? 'true' : '';
    changeFormula({formula: steps.join() === 'mandelbrot' ? [] : steps, reflect});
}

// The same step again would make no hybrid.
function addStep() {
    const steps = presentSteps(), isPlain = steps[steps.length - 1] === 'mandelbrot';
    setSteps([...steps, isPlain ? 'burning-ship' : 'mandelbrot']);
}

/** @param {string[]} steps @param {number} place */
function stepRow(steps, place) {
    const names = catalogue.formulas.filter((row, k, rows) => rows.findIndex(({help}) => help === row.help) === k);
    /** @param {string} text */
    const set = text => setSteps(presentSteps().map((step, k) => k === place ? text : step));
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
    follows: () => sectionOf(presentScene(), 'View'),
    build() {
        const scene = presentScene(), steps = presentSteps();
        return [
            group('Formula', ...steps.map((_, place) => stepRow(steps, place)),
                buttonRow(button('Add a step, for a hybrid', addStep, {disabled: steps.length >= MOST_STEPS})),
                labelled('power', menu('Power', ['2', '3', '4', '5', '6', '7', '8'], textOf(scene, 'power') || '2',
                    power => changeFormula({power: power === '2' ? '' : power})), 'what each step raises the point to'),
                operationsBox(steps)),
            group('Place', ...namesIn('View').filter(name => isJulia(scene) || !name.startsWith('julia-'))
                .map(name => settingControl(name, name === 'stretch' ? {initial: '1'}
                    : name === 'stretch-angle' ? {initial: '0'} : {}))),
            fold('method', ['Quality and method'], () => [
                settingControl('samples'),
                settingControl('adaptive', {initial: String(!state.look.expanded.samples && scene.edition !== '1')}),
                ...scene.formula ? [settingControl('sharp-creases')] : [],
                settingControl('dither'),
                ...namesIn('Method').map(name => settingControl(name)),
            ]),
        ];
    },
};
