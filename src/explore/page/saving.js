// Files that are being made, or are ready. They stay until they are dismissed, also through a reload.

import {formatPower} from './decimal.js';
import {button, byId, capitalised, element, fill, iconButton} from './dom.js';
import {progressDisplay, removeJob, startJob, watchJobs, wordsOf} from './jobs.js';
import {connection, request} from './server.js';
import {listen, state} from './state.js';

/** @typedef {import('./jobs.js').Job} Job */

/** @type {Map<number, {card: HTMLElement, job: Job, update: (job: Job) => void}>} */
const cards = new Map();

const shelf = element('details', {class: 'shelf'}, element('summary', {class: 'card'}, 'Saved files'));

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

/** @param {HTMLElement} card @param {Job} job */
function showLoss(card, job) {
    const fate = job.state === 'running' ? 'was not finished, because the explorer has stopped; save it again'
        : job.wasFetched ? 'was downloaded before the explorer stopped' : 'is kept; the terminal says where';
    card.classList.toggle('error', job.state === 'running');
    fill(card, element('p', {}, `${nameOf(job) || job.output} ${fate}`),
        iconButton('close', 'Dismiss', () => card.remove()));
}

/** @param {Job[]} jobs */
function showJobs(jobs) {
    for (const [number, {card, job}] of cards) {
        if (jobs.some(each => each.number === number)) continue;
        if (connection.isUp || job.state === 'failed') card.remove();
        else showLoss(card, job);
        cards.delete(number);
    }
    if (shelf.children.length === 1) shelf.remove();
    for (const job of jobs.filter(each => each.kind === 'save')) {
        if (!job.isOwn && nameOf(job)) request('POST', `claims/${job.number}`).catch(() => null);
        const shown = cards.get(job.number) || addCard(job);
        if (job.state === 'running') shown.update(job);
        else if (shown.job.state === 'running') showEnd(shown.card, job);
        cards.set(job.number, {...shown, job});
    }
}

/** @param {import('./jobs.js').Order} order */
export async function save(order) {
    const name = `hadal-${formatPower(state.camera.logZoom, 3)}.${order.format}`;
    sessionStorage.setItem(`${location.pathname}${await startJob(order)}`, name);
}

// Once the user goes on, they get out of the picture's way.
function shelveCards() {
    const ended = [...cards.values()].filter(({job}) => job.state !== 'running');
    if (!ended.length) return;
    shelf.append(...ended.map(({card}) => card));
    byId('jobs').prepend(shelf);
}

export function startSaving() {
    watchJobs(showJobs);
    listen('view', ({isNewStep}) => isNewStep && shelveCards());
}
