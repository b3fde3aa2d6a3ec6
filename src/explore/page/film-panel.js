// The panel that directs a film.

import {menu, settingControl} from './controls.js';
import {button, buttonRow, chooseFiles, element, fold, group, hint, iconButton, labelled} from './dom.js';
import {
    addKey, filmSeconds, fitKeysToView, isZoom, moveKey, removeKey, selected, setSmooth, strayZoomKey,
} from './film-keys.js';
import {nameOfCurve} from './film-lanes.js';
import {lockLanes, play, player, showLanes, showStage} from './film-stage.js';
import {filmScene, preview, stopPreview, updatePreview} from './film.js';
import {complain} from './notices.js';
import {focusInPanel, togglePanel} from './panels.js';
import {chooseVideo, savePanel} from './save-panel.js';
import {catalogue, listOf, textOf} from './scene.js';
import {chooseSoundtrack, presentSoundtrack} from './soundtrack.js';
import {announce, change, listen, presentScene} from './state.js';

const CAPTION_SECONDS = 4;

let isOpen = false;

/** @param {string} text of a variation */
const variesZoom = text => /^\s*zoom\s*=/i.test(text);

/** @param {string} key @param {string} value @param {(text: string) => unknown} set */
function box(key, value, set) {
    /** @type {HTMLInputElement} */
    const input = element('input', {
        'type': 'text', value, 'data-key': key, 'aria-label': key, 'autocomplete': 'off',
        'change': () => set(input.value),
    });
    return input;
}

function paceMenu() {
    const scene = presentScene(), vary = listOf(scene, 'vary');
    const choices = [{name: 'even', label: 'Even'}, {name: 'auto', label: 'Linger on what is new'},
        ...vary.some(variesZoom) ? [{name: 'keys', label: 'By my keys'}] : []];
    return labelled('pace', menu('Pace', choices, vary.some(variesZoom) ? 'keys' : textOf(scene, 'pace') || 'even',
        pace => change({pace: pace === 'auto' ? pace : '', vary: vary.filter(text => !variesZoom(text))})),
    'how the time is shared out; drag the zoom’s keys to change it');
}

const needsFitting = () => preview.isCurrent && Boolean(strayZoomKey());

function keyEditor() {
    const chosen = selected();
    if (!chosen) return [hint('Click a key to edit it, or drag it. A zoom’s key also moves up and down.')];
    const {curve, key} = chosen;
    /** @param {number} seconds @param {string} value */
    const move = (seconds, value) => {
        const now = selected();
        if (!now) return;
        moveKey(now.curve, now.key, Number.isFinite(seconds) ? seconds : now.key.seconds, value || now.key.value);
        showLanes();
    };
    /** @type {HTMLInputElement} */
    const smooth = element('input', {
        'type': 'checkbox', 'checked': curve.smooth, 'data-key': 'smooth', 'input': () => {
            const now = selected();
            if (now) setSmooth(now.curve, smooth.checked);
        },
    });
    return [
        labelled('at', box('key time', key.seconds.toFixed(2), text => move(parseFloat(text), '')),
            'in seconds'),
        labelled(nameOfCurve(curve), curve.name === 'palette'
            ? menu('key value', catalogue.palettes, key.value, value => move(NaN, value))
            : box('key value', key.value, text => move(NaN, text.trim()))),
        !isZoom(curve) && labelled('smooth', smooth, 'eases through the keys, and not straight from one to the next'),
        buttonRow(button('Remove the key', () => {
            const now = selected();
            if (now) removeKey(now.curve, now.key);
            showLanes();
        })),
    ];
}

/** @param {string} label @param {string} name */
function addButton(label, name) {
    return button(`+ ${label}`, () => {
        if (!preview.isCurrent) return;
        play(false);
        addKey(name, player.seconds);
        showLanes();
        announce('panel');
    });
}

/**
 * A box for each of a list's items.
 * @param {string} name of the list @param {(text: string, set: (text: string) => void, key: string) => Node} editor
 */
function listEditors(name, editor) {
    /** @param {number} place @param {string} text */
    const set = (place, text) => change({
        [name]: listOf(presentScene(), name).map((old, k) => k === place ? text : old).filter(each => each),
    });
    return listOf(presentScene(), name).map((text, place) => element('div', {class: 'step'},
        editor(text, changed => set(place, changed), `${name} ${place}`),
        iconButton('close', `Remove ${name} ${place + 1}`, () => set(place, ''))));
}

/** @param {string} text @param {(text: string) => void} set @param {string} key */
function captionEditor(text, set, key) {
    const [, from = '', to = '', words = text] = /^([^:]*?)\.\.([^:]*):([^]*)$/.exec(text) || [];
    /** @param {HTMLInputElement} time */
    const moment = time => /^[\d.]+$/.test(time.value) && Number(time.value) > 1 ? `${time.value}s` : time.value;
    const write = () => set(`${moment(boxes[0])}..${moment(boxes[1])}:${boxes[2].value}`);
    /** @type {HTMLInputElement[]} */
    const boxes = [box(`${key} from`, from, write), box(`${key} to`, to, write), box(`${key} text`, words, write)];
    return element('div', {class: 'caption'}, ...boxes);
}

async function addCaption() {
    const end = Math.floor(10 * filmSeconds()) / 10;
    const from = Math.max(Math.min(player.seconds, end - CAPTION_SECONDS), 0);
    const times = end ? `${from.toFixed(1)}s..${Math.min(from + CAPTION_SECONDS, end).toFixed(1)}s` : '0..0.2';
    const captions = listOf(presentScene(), 'caption');
    await change({caption: [...captions, `${times}:Your words`]});
    focusInPanel([`caption ${captions.length} text`]);
    if (document.activeElement instanceof HTMLInputElement) document.activeElement.select();
}

function soundControls() {
    const name = textOf(presentScene(), 'audio'), sound = presentSoundtrack()?.sound;
    const choose = () => chooseFiles(([file]) => file && chooseSoundtrack(file).catch(complain), {accept: 'audio/*'});
    return [
        name && hint(presentSoundtrack() ? `${name.split('/').pop()}${sound ? `, ${sound.duration.toFixed(1)} s` : ''}`
            : `The page does not have “${name}”. Choose it again.`),
        buttonRow(button(name ? 'Choose another…' : 'Choose a soundtrack…', choose, {'data-key': 'soundtrack'}),
            name && button('Remove', () => change({audio: ''}), {'data-key': 'no soundtrack'}),
            Boolean(sound && (presentScene().seconds || presentScene().frames)) &&
                button('Take its length', () => change({seconds: '', frames: ''}))),
    ];
}

listen('view', ({gesture}) => {
    if (!isOpen) return;
    updatePreview();
    lockLanes(!preview.isCurrent && gesture !== 'key');
});

preview.addEventListener('timeline', () => isOpen && announce('panel'));

/** @type {import('./panels.js').Panel} */
export const filmPanel = {
    name: 'film',
    title: 'Film',
    build() {
        isOpen = true;
        updatePreview();
        showStage(true);
        showLanes();
        return [
            buttonRow(button('Save this film…', () => {
                chooseVideo();
                togglePanel(savePanel);
            }, {class: 'primary'})),
            group('Time', settingControl('seconds'), paceMenu(),
                needsFitting() && buttonRow(button('Fit the keys to this view', fitKeysToView))),
            group('Keys', buttonRow(addButton('Zoom', 'zoom'), addButton('Turn', 'rotate'),
                addButton('Palette', 'palette'), addButton('Colour shift', 'palette-offset')), ...keyEditor()),
            group('Sound', ...soundControls()),
            group('Words', ...listEditors('caption', captionEditor), buttonRow(button('+ Caption', addCaption)),
                settingControl('counter'),
                presentScene().font && hint('The explorer cannot read this scene’s font, and uses the usual one.')),
            fold('finish', ['Blur, fades and ends'], () => [
                ...['shutter', 'fade-in', 'fade-out', 'ease', 'hold', 'spin', 'from-zoom']
                    .map(name => settingControl(name)),
                settingControl('opening',
                    {argument: 'glide|fixed', initial: textOf(filmScene(), 'opening') || 'fixed'})]),
            fold('curves', ['Curves as text'], () => [
                ...listEditors('vary', (text, set, key) => box(key, text, set)),
                buttonRow(button('+ Curve',
                    () => change({vary: [...listOf(presentScene(), 'vary'), 'layer0.offset=0..1']}))),
                hint('Any number of the look can vary, such as layer2.opacity=0:1,0.5:0.')]),
        ];
    },
    close() {
        isOpen = false;
        showStage(false);
        stopPreview();
    },
};
