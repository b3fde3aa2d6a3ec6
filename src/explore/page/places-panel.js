// The places that the user has kept, and a gallery to start from.

import {fitted} from './camera.js';
import {formatPower} from './decimal.js';
import {button, element, group, hint, iconButton} from './dom.js';
import {GALLERY} from './gallery.js';
import {complain} from './notices.js';
import {dropTyping} from './panels.js';
import {copyPicture} from './picture.js';
import {readFile} from './reading.js';
import {withOwnLook} from './scene.js';
import {paintSmall, request} from './server.js';
import {announce, edit, presentScene, state} from './state.js';

/** @typedef {{number: string, title: string}} Place */
/** @typedef {{scene: import('./scene.js').Scene, title: string, thumbnail: string}} Keepsake */

const WIDTH = 240, HEIGHT = 150;

/** @type {Place[] | null} */
let kept = null;
/** @type {Keepsake[]} */
const removals = [];
/** @type {AbortController | null} */
let loading = null;

/**
 * By a kept place's number, or a title of the gallery.
 * @type {Map<string, HTMLCanvasElement>}
 */
const thumbnails = new Map();

const blank = () => element('canvas', {width: String(WIDTH), height: String(HEIGHT), class: 'outdated'});

/** @param {string} key */
function thumbnailOf(key) {
    const canvas = thumbnails.get(key) || blank();
    thumbnails.set(key, canvas);
    return canvas;
}

/** @param {HTMLCanvasElement} canvas */
const lettersOf = canvas => canvas.toDataURL('image/jpeg', 0.9).split(',')[1];

/** @param {string} name */
const fetchFile = async name => (await request('GET', `places/${name}`)).blob();

/** @param {Place} place */
const sceneOf = async ({number, title}) => (await readFile(await fetchFile(`${number}.toml`), title)).scene;

/** @param {string} method @param {string} path @param {Keepsake} [body] */
async function updateList(method, path, body) {
    /** @type {Place[]} */
    const places = await (await request(method, path, body)).json();
    kept = places.sort((a, b) => Number(b.number) - Number(a.number));
    announce('panel');
    for (const {number} of kept.filter(each => thumbnailOf(each.number).matches('.outdated'))) {
        const picture = await fetchFile(`${number}.jpg`).then(createImageBitmap).catch(() => null);
        if (picture) thumbnailOf(number).getContext('2d')?.drawImage(picture, 0, 0, WIDTH, HEIGHT);
        thumbnailOf(number).classList.remove('outdated');
    }
}

/** @param {AbortSignal} signal */
async function paintGallery(signal) {
    for (const {title, scene} of GALLERY.filter(each => thumbnailOf(each.title).matches('.outdated')))
        if (await paintSmall('thumbnail', {...scene, samples: '2', adaptive: 'true'}, thumbnailOf(title), signal))
            thumbnailOf(title).classList.remove('outdated');
}

/** @param {string} title */
function keep(title) {
    const canvas = blank();
    copyPicture(canvas);
    dropTyping();
    return updateList('POST', 'places', {scene: withOwnLook(presentScene()), title, thumbnail: lettersOf(canvas)});
}

/** @param {Place} place */
async function remove(place) {
    const scene = await sceneOf(place).catch(() => null);
    if (scene) removals.push({scene, title: place.title, thumbnail: lettersOf(thumbnailOf(place.number))});
    await updateList('DELETE', `places/${place.number}`);
}

/** @param {Keepsake} keepsake */
async function putBack(keepsake) {
    await updateList('POST', 'places', keepsake);
    if (removals.includes(keepsake)) removals.splice(removals.indexOf(keepsake), 1);
    announce('panel');
}

/** @param {string} key @param {string} title @param {() => unknown} open */
const tile = (key, title, open) =>
    element('button', {'type': 'button', 'data-key': `place ${key}`, 'click': open}, thumbnailOf(key), title);

/** @param {Place} place */
function keptTile(place) {
    const open = () => sceneOf(place).then(scene => edit(() => scene)).catch(complain);
    return element('div', {class: 'kept'}, tile(place.number, place.title, open),
        iconButton('close', `Remove ${place.title}`, () => remove(place).catch(complain)));
}

function keeper() {
    const act = () => keep(box.value.trim() || `Zoom ${formatPower(state.camera.logZoom, 2)}`).catch(complain);
    /** @type {HTMLInputElement} */
    const box = element('input', {
        'type': 'text', 'placeholder': 'A name', 'aria-label': 'A name for this place', 'maxlength': '80',
        'data-key': 'title', 'keydown': event => event.key === 'Enter' && act(),
        'change': event => event.stopPropagation(),
    });
    return element('div', {class: 'step'}, box, button('Keep this place', act, {class: 'whole primary'}));
}

/** @type {import('./panels.js').Panel} */
export const placesPanel = {
    name: 'places',
    title: 'Places',
    build() {
        const removed = removals[removals.length - 1];
        if (!loading) {
            loading = new AbortController();
            updateList('GET', 'places').catch(complain);
            paintGallery(loading.signal).catch(complain);
        }
        return [
            keeper(),
            removed && button(`Put back “${removed.title}”`, () => putBack(removed).catch(complain)),
            group('Yours', kept?.length ? element('div', {class: 'thumbnails'}, ...kept.map(keptTile))
                : hint('A kept place has its look, and is here whenever you explore.')),
            group('To start from', element('div', {class: 'thumbnails'}, ...GALLERY.map(({title, scene}) =>
                tile(title, title, () => edit(() => fitted(scene, state.camera.size)))))),
        ];
    },
    close() {
        loading?.abort();
        loading = null;
    },
};
