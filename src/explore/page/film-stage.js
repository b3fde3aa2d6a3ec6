// Where a film's preview plays: its screen, the strip of all of it, and the lanes of its keys.

import {formatPower} from './decimal.js';
import {button, byId, capitalised, element, fill} from './dom.js';
import {filmSeconds} from './film-keys.js';
import {dragging, lanesOf} from './film-lanes.js';
import {imageOfFrame, preview} from './film.js';
import {playSound, stopSound} from './soundtrack.js';

const STRIP_HEIGHT = 54, STRIP_WIDTH = 1000, SCRUBBER_STEPS = 1000;

export const player = {seconds: 0, isPlaying: false};

let lastTick = 0, isSounding = false, shown = /** @type {Uint8Array | null} */ (null), thumbnailsDrawn = 0;

const screen = element('canvas', {id: 'film-screen', role: 'img', 'aria-label': 'A preview of the film'});
const strip = element('canvas', {id: 'film-strip', width: String(STRIP_WIDTH), height: String(STRIP_HEIGHT)});
const playButton = button('Play', () => play(!player.isPlaying), {class: 'primary'});
const clock = element('span', {id: 'film-clock'}), words = element('p', {id: 'film-words', role: 'status'});
const lanes = element('div', {id: 'film-lanes'}), playhead = element('div', {id: 'playhead'});

/** @type {HTMLInputElement} */
const scrubber = element('input', {
    'type': 'range', 'max': String(SCRUBBER_STEPS), 'value': '0', 'aria-label': 'Time', 'data-key': 'scrubber',
    'input': () => {
        player.seconds = Number(scrubber.value) / SCRUBBER_STEPS * filmSeconds();
        play(false);
    },
});

/** @param {HTMLCanvasElement} canvas */
const contextOf = canvas => /** @type {CanvasRenderingContext2D} */ (canvas.getContext('2d'));

/** @param {number} seconds */
const frameAt = seconds => preview.timeline
    ? Math.min(Math.floor(seconds * preview.timeline.fps + 1e-6), preview.timeline.frames - 1) : 0;

/** @param {number} seconds */
const timeText = seconds => `${Math.floor(seconds / 60)}:${(seconds % 60).toFixed(1).padStart(4, '0')}`;

function showMoment() {
    const {timeline, frames, size} = preview, frame = frameAt(player.seconds), share = player.seconds / filmSeconds();
    if (!timeline) return;
    if (frames[frame] && frames[frame] !== shown) {
        Object.assign(screen, size);
        contextOf(screen).putImageData(imageOfFrame(shown = frames[frame]), 0, 0);
        screen.dataset.frame = String(frame);
    }
    screen.classList.toggle('outdated', !frames[frame]);
    clock.textContent = `${timeText(player.seconds)} of ${timeText(filmSeconds())} · ` +
        `zoom ${formatPower(timeline.log10_zoom[frame], 2)}` +
        (frames.length < timeline.frames ? ` · ${Math.floor(100 * frames.length / timeline.frames)}% made` : '');
    scrubber.value = String(share * SCRUBBER_STEPS);
    scrubber.setAttribute('aria-valuetext', timeText(player.seconds));
    playhead.style.left = `${100 * share}%`;
}

/** @param {boolean} isOn */
function sound(isOn) {
    if (isOn && !isSounding) playSound(player.seconds);
    if (!isOn) stopSound();
    isSounding = isOn;
}

/**
 * It waits for frames that are not yet made.
 * @param {number} now
 */
function tick(now) {
    if (!player.isPlaying) return;
    const next = player.seconds + Math.max(now - lastTick, 0) / 1000;
    const goesOn = preview.isCurrent && frameAt(next) < preview.frames.length;
    lastTick = now;
    if (goesOn) player.seconds = Math.min(next, filmSeconds());
    sound(goesOn);
    showMoment();
    if (goesOn && next >= filmSeconds()) play(false);
    else requestAnimationFrame(tick);
}

/** @param {boolean} isPlaying */
export function play(isPlaying) {
    const starts = isPlaying && !player.isPlaying;
    if (starts && player.seconds >= filmSeconds()) player.seconds = 0;
    [player.isPlaying, lastTick, playButton.textContent] = [isPlaying, performance.now(), isPlaying ? 'Pause' : 'Play'];
    if (starts) requestAnimationFrame(tick);
    if (!isPlaying) sound(false);
    showMoment();
}

// Each thumbnail is the middle of the frame at its own middle's time.
function drawStrip() {
    const count = Math.round(STRIP_WIDTH / STRIP_HEIGHT), width = STRIP_WIDTH / count, {size} = preview;
    const whole = element('canvas', {width: String(size.width), height: String(size.height)});
    const side = Math.min(size.width, size.height);
    for (let planes; thumbnailsDrawn < count; thumbnailsDrawn++) {
        if (!(planes = preview.frames[frameAt((thumbnailsDrawn + 0.5) / count * filmSeconds())])) break;
        contextOf(whole).putImageData(imageOfFrame(planes), 0, 0);
        contextOf(strip).drawImage(whole, (size.width - side) / 2, (size.height - side) / 2, side, side,
            thumbnailsDrawn * width, 0, width - 1, STRIP_HEIGHT);
    }
}

export function showLanes() {
    const focused = document.activeElement;
    const key = focused instanceof HTMLElement && lanes.contains(focused) ? focused.dataset.key : '';
    if (preview.timeline && !dragging.isUnderWay) fill(lanes, ...lanesOf(preview.timeline));
    lanes.classList.toggle('outdated', preview.hasFailed);
    const heir = key && lanes.querySelector(`[data-key="${CSS.escape(key)}"]`);
    if (heir instanceof HTMLElement) heir.focus();
}

/** @param {boolean} isLocked while the keys that they show may not be the scene's */
export function lockLanes(isLocked) {
    lanes.classList.toggle('locked', isLocked);
}

preview.addEventListener('timeline', () => {
    if (!preview.frames.length) {
        thumbnailsDrawn = 0;
        contextOf(strip).clearRect(0, 0, STRIP_WIDTH, STRIP_HEIGHT);
    }
    player.seconds = Math.min(player.seconds, filmSeconds());
    words.textContent = preview.words.map(line => `${capitalised(line.replace(/^warning: /, ''))}.`).join(' ');
    words.classList.toggle('error', preview.hasFailed);
    lockLanes(!preview.isCurrent);
    showLanes();
    showMoment();
});

preview.addEventListener('frames', () => {
    drawStrip();
    showMoment();
});

/** @param {boolean} isOpen */
export function showStage(isOpen) {
    const stage = byId('film');
    if (isOpen && !stage.firstChild)
        fill(stage, screen, element('div', {class: 'transport'}, playButton, clock), words,
            element('div', {id: 'film-tracks'},
                element('div', {class: 'lane'}, element('span', {}, 'Film'), element('div', {}, strip, scrubber)),
                lanes, element('div', {class: 'over'}, playhead)));
    if (isOpen === !stage.hidden) return;
    stage.hidden = !isOpen;
    if (isOpen) player.seconds = 0;
    play(isOpen);
}
