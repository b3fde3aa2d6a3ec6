// The panel for saving a picture, a video or the scene.

import {flushAddress} from './address.js';
import {commandLine} from './command.js';
import {menu, settingControl} from './controls.js';
import {button, buttonRow, byId, capitalised, element, fold, hint, iconButton, labelled} from './dom.js';
import {chooseAndOpen} from './files.js';
import {filmScene, video} from './film.js';
import {pollJobs, removeJob, runJob, wordsOf} from './jobs.js';
import {complain, notify} from './notices.js';
import {focusInPanel} from './panels.js';
import {save} from './saving.js';
import {amended, filtered, listOf, setting, textOf, withOwnLook} from './scene.js';
import {withSoundAtServer} from './soundtrack.js';
import {spelledOut} from './stack.js';
import {announce, attempt, change, listen, presentScene, read, state} from './state.js';
import {wordsFor} from './words.js';

/**
 * @typedef {object} Kind
 * @property {string} command
 * @property {string[]} formats
 * @property {string} format
 * @property {string} size WxH, or a multiple of the window such as 2x
 * @property {string[]} sizes
 * @property {string[]} settings
 */

/** @type {Record<string, Kind>} */
const KINDS = {
    Picture: {
        command: 'render', formats: ['png', 'jpg', 'tif', 'exr'], format: 'png',
        sizes: ['1x', '2x', '4x', '8x', '1920x1080', '3840x2160', '7200x4800'], size: '2x',
        settings: ['samples', 'bits', 'dpi'],
    },
    Video: Object.assign(video, {
        command: 'zoom', formats: ['mp4', 'webm', 'mkv', 'mov', 'gif'], format: 'mp4',
        sizes: ['640x360', '1280x720', '1920x1080', '3840x2160', '1080x1920'], 
        settings: ['seconds', 'fps', 'samples', 'bits'],
    }),
    Scene: {
        command: 'convert', formats: ['toml', 'kfr', 'f3.toml'], format: 'toml',
        sizes: ['1x'], size: '1x', settings: [],
    },
};

const ESTIMATE_DELAY_MILLISECONDS = 500, LONGEST_WORD = 100000;

let kindName = 'Picture', isOpen = false, estimateTimer = 0, estimating = new AbortController();
const estimate = element('p', {class: 'estimate', role: 'status'});
const printSize = element('p', {class: 'estimate'});
const commandText = element('textarea', {'readonly': true, 'rows': '5', 'aria-label': 'The command'});

/** @param {string} size @returns {string} as WxH */
function inPixels(size) {
    const {width, height} = state.camera.size, times = /^(\d+)x$/.exec(size);
    return times ? `${width * Number(times[1])}x${height * Number(times[1])}` : size;
}

/** @returns {import('./jobs.js').Order} */
function presentOrder() {
    const {command, format, size} = KINDS[kindName], given = presentScene();
    // As a flag, an interior would keep the preset's layers out of it, which on the screen it does not.
    const scene = command === 'zoom' ? filmScene()
        : filtered(given.interior ? spelledOut() : given,
            ({section}) => command === 'convert' || section !== 'Sequence');
    // A scene with no look would take on that of wherever it is dropped.
    const look = command === 'convert' ? withOwnLook(scene) : scene;
    return {command, format, scene: amended(look, {size: inPixels(size)})};
}

/** As a job can take it, which may read no file of the user's. */
async function jobOrder() {
    const order = presentOrder();
    if (order.command !== 'zoom') return order;
    return {...order, scene: await withSoundAtServer(amended(order.scene, {font: ''}))};
}

export function chooseVideo() {
    kindName = 'Video';
}

function stopEstimate() {
    clearTimeout(estimateTimer);
    estimating.abort();
    estimating = new AbortController();
}

async function findEstimate() {
    const {signal} = estimating;
    try {
        const job = await runJob({...await jobOrder(), estimate: true}, signal);
        if (!signal.aborted)
            estimate.textContent = wordsOf(job).map(line => `${capitalised(line.split('; ')[0])}.`).join(' ');
        removeJob(job.number);
    } catch (error) {
        if (!signal.aborted) estimate.textContent = capitalised(/** @type {Error} */ (error).message);
    }
}

// A file shows the window's height, and more or less of its width.
function showFrame() {
    const [width, height] = inPixels(KINDS[kindName].size).split('x').map(Number), {size} = state.camera;
    const share = width / height * size.height / size.width;
    byId('frame').hidden = !isOpen || !(share < 0.995);
    byId('frame').style.width = `${100 * share}%`;
}

function showPrintSize() {
    const inches = inPixels(KINDS.Picture.size).split('x').map(pixels => Number(pixels) / Number(presentScene().dpi));
    /** @param {number} perInch */
    const sides = perInch => inches.map(side => (side * perInch).toFixed(1)).join(' × ');
    printSize.hidden = kindName !== 'Picture' || !inches.every(Number.isFinite);
    printSize.textContent = `On paper: ${sides(2.54)} cm, or ${sides(1)} inches.`;
}

function update() {
    stopEstimate();
    showFrame();
    if (!isOpen) return;
    showPrintSize();
    commandText.value = commandLine(presentOrder());
    estimate.textContent = kindName === 'Scene' ? '' : 'Estimating…';
    if (kindName !== 'Scene' && state.limit) estimateTimer = setTimeout(findEstimate, ESTIMATE_DELAY_MILLISECONDS);
}

listen('view', update);
listen('pixels', update);

/** @param {string} text @param {string} what */
async function copy(text, what) {
    await navigator.clipboard.writeText(text);
    notify(`${what} is copied`);
}

function copyCommand() {
    if (commandText.value.split(' --').some(word => word.length > LONGEST_WORD))
        return notify('this view is too long for a command line; save its scene, and give that to hadal', true);
    return copy(commandText.value, 'the command').catch(complain);
}

function copyAddress() {
    flushAddress();
    if (location.hash.includes('=stored:'))
        notify('this address opens whole only in this browser, which holds its pictures; save the scene to share it');
    return copy(location.href, 'the address').catch(complain);
}

/** @param {Kind} kind */
function sizeControls(kind) {
    /** @type {HTMLInputElement} */
    const box = element('input', {
        'type': 'text', 'value': inPixels(kind.size), 'data-key': 'pixels', 'spellcheck': 'false',
        'change': () => attempt(async () => choose(textOf((await read({size: box.value})).scene, 'size'))),
    });
    const choices = kind.sizes.map(name => ({
        name, label: name === '1x' ? 'The window' : name.endsWith('x') ? `The window × ${parseInt(name)}` : name,
    }));
    const sizes = menu('Size', [...choices, {name: '', label: 'Other'}],
        kind.sizes.includes(kind.size) ? kind.size : '',
        size => size ? choose(size) : focusInPanel(['pixels']));
    /** @param {string} size */
    const choose = size => {
        kind.size = size;
        update();
    };
    return [labelled('size', sizes, 'how large the file’s picture is'),
        labelled('pixels', box, 'its width and height, such as 1920x1080')];
}

/**
 * Whatever else the file obeys, such as what a pasted command or a dropped picture has brought.
 * @param {Kind} kind
 */
function otherSettings(kind) {
    const SECTIONS = ['Quality', 'Method', 'Sequence'], scene = presentScene();
    const others = filtered(presentOrder().scene, ({name, section, initial}) =>
        (SECTIONS.includes(section) || name === 'iterations') && !kind.settings.includes(name) &&
        name in scene && scene[name] !== initial);
    const rows = Object.keys(others).flatMap(name => listOf(others, name).map((text, place, texts) =>
        element('div', {class: 'step obeyed'},
            element('span', {}, wordsFor('settings', setting(name)).label), element('code', {}, text.slice(0, 80)),
            iconButton('close', `Remove ${name} ${place + 1}`,
                () => change({[name]: texts.filter((_, k) => k !== place)})))));
    return rows.length > 0 && element('section', {}, element('h3', {}, 'It also obeys'), ...rows);
}

/** @param {string} size that the command line gave */
export function setPosterSize(size) {
    if (size) KINDS.Picture.size = size;
}

/** @type {import('./panels.js').Panel} */
export const savePanel = {
    name: 'save',
    title: 'Save and open',
    follows: () => state.camera.size,
    build() {
        const kind = KINDS[kindName];
        isOpen = true;
        update();
        return [
            element('div', {class: 'tabs'}, ...Object.keys(KINDS).map(name => button(name, () => {
                kindName = name;
                announce('panel');
            }, {'aria-pressed': String(name === kindName)}))),
            kindName === 'Video' && hint('The zoom to this view that Film shows.'),
            kindName === 'Scene' &&
                hint('A .toml holds everything. The other two are for Kalles Fraktaler and Fraktaler 3.'),
            ...kindName === 'Scene' ? [] : sizeControls(kind),
            labelled('format', menu('Format', kind.formats, kind.format, format => {
                kind.format = format;
                update();
            }), 'the kind of file'),
            ...kind.settings.map(name =>
                settingControl(name, name === 'bits' ? {argument: kindName === 'Video' ? '8|10' : '8|16'} : {})),
            kindName !== 'Scene' && otherSettings(kind), estimate, printSize,
            buttonRow(button(`Save the ${kindName.toLowerCase()}`, () => jobOrder().then(save).catch(complain),
                {class: 'primary'}),
                button('Copy the command', copyCommand)),
            fold('command', ['The command'], () => [commandText]),
            element('section', {}, element('h3', {}, 'Open'),
                buttonRow(button('Open a file…', chooseAndOpen), button('Copy the address', copyAddress)),
                hint('Or drop or paste a scene, a location, a palette, or a picture that holds one.')),
        ];
    },
    close() {
        isOpen = false;
        update();
        pollJobs();
    },
};
