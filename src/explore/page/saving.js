// Files that are being made, or are ready. They outlast the page, so a reload finds them again.

import {formatPower} from './decimal.js';
import {button, byId, capitalised, element, fill, iconButton} from './dom.js';
import {progressDisplay, removeJob, startJob, watchJobs, wordsOf} from './jobs.js';
import {state} from './state.js';

/** @typedef {import('./jobs.js').Job} Job */

const FETCHED_FILES_KEPT = 2;

/** @type {Map<number, {card: HTMLElement, job: Job, update: (job: Job) => void}>} */
const cards = new Map();

/**
 * Only the tab that asked for a file knows its name, and downloads it unbidden.
 * @param {Job} job
 */
function nameOf(job) {
    return sessionStorage.getItem(`${location.pathname}${job.number}`);
}

/** @param {Job} job */
function download(job) {
    element('a', {href: `api/outputs/${job.number}`, download: nameOf(job) || job.output}).click();
}

/** @param {HTMLElement} card @param {Job} job */
function showEnd(card, job) {
    const name = nameOf(job) || job.output, isDone = job.state === 'done';
    const words = wordsOf(job).map(line => capitalised(line.replace(`${job.output}: `, '')));
    card.classList.toggle('error', !isDone);
    fill(card,
        element('div', {}, element('p', {}, isDone ? `${name} is ready` : `${name} could not be made`),
            ...words.map(line => element('p', {class: 'hint'}, line))),
        isDone && button('Download', () => download(job)),
        iconButton('close', 'Dismiss', () => removeJob(job.number)));
    if (isDone && nameOf(job) && !job.wasFetched) download(job);
}

/** @param {Job} job */
function addCard(job) {
    const {parts, update} = progressDisplay();
    const card = element('div', {class: 'card', role: 'status'},
        element('div', {}, element('p', {}, `Making ${nameOf(job) || job.output}`), ...parts),
        button('Cancel', () => removeJob(job.number)));
    byId('jobs').append(card);
    return {card, job: {...job, state: /** @type {const} */ ('running')}, update};
}

/** @param {Job[]} jobs */
function showJobs(jobs) {
    for (const [number, {card}] of cards) {
        if (jobs.some(job => job.number === number)) continue;
        card.remove();
        cards.delete(number);
    }
    for (const job of jobs.filter(each => each.kind === 'save')) {
        // One that was fetched before this page was loaded is old news.
        if (job.wasFetched && !cards.has(job.number)) {
            removeJob(job.number);
            continue;
        }
        const shown = cards.get(job.number) || addCard(job);
        if (job.state === 'running') shown.update(job);
        else if (shown.job.state === 'running') showEnd(shown.card, job);
        cards.set(job.number, {...shown, job});
    }
}

/** @param {import('./jobs.js').Order} order */
export async function save(order) {
    const old = [...cards.values()].filter(({job}) => job.wasFetched || job.state === 'failed');
    for (const {job} of old.slice(0, 1 - FETCHED_FILES_KEPT)) await removeJob(job.number);
    const name = `hadal-${formatPower(state.camera.logZoom, 3)}.${order.format}`;
    sessionStorage.setItem(`${location.pathname}${await startJob(order)}`, name);
}

export function startSaving() {
    watchJobs(showJobs);
}
