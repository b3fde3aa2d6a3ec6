// Commands that the program runs for the page. Asking after them also shows whether it is still there.

import {capitalised, element} from './dom.js';
import {connection, failure, request} from './server.js';

/**
 * @typedef {object} Job
 * @property {number} number
 * @property {'search' | 'survey' | 'estimate' | 'preview' | 'save'} kind
 * @property {string} output
 * @property {'running' | 'done' | 'failed'} state
 * @property {string[]} log
 * @property {{stage: string, share: number, secondsLeft: number} | null} progress
 * @property {boolean} wasFetched
 * @property {boolean} isOwn or else its page has gone
 * @property {string | null} signal that killed it
 */

/**
 * @typedef {{command: string, format: string, scene: import('./scene.js').Scene, flags?: Record<string, string>,
 *     estimate?: boolean, preview?: boolean}} Order
 */

const FIRST_MILLISECONDS = 20, BUSY_MILLISECONDS = 150, IDLE_MILLISECONDS = 2000;

/** @type {Set<(jobs: Job[]) => unknown>} */
const watchers = new Set();
let timer = 0, polls = 0, pause = BUSY_MILLISECONDS;

export async function pollJobs() {
    const number = ++polls;
    /** @type {Job[] | null} */
    const jobs = await request('GET', 'jobs').then(response => response.json()).catch(() => null);
    if (number !== polls) return;
    for (const watcher of watchers) watcher(jobs || []);
    clearTimeout(timer);
    const isBusy = jobs && jobs.some(job => job.state === 'running');
    timer = setTimeout(pollJobs, isBusy ? pause : IDLE_MILLISECONDS);
    pause = Math.min(1.5 * pause, BUSY_MILLISECONDS);
}

/** @param {(jobs: Job[]) => unknown} watcher */
export function watchJobs(watcher) {
    watchers.add(watcher);
}

/** @param {Order} order @returns {Promise<number>} */
export async function startJob(order) {
    const {number} = await (await request('POST', 'jobs', order)).json();
    pause = FIRST_MILLISECONDS;
    pollJobs();
    return number;
}

/**
 * One that is gone already is no fault.
 * @param {number} number
 */
export async function removeJob(number) {
    await request('DELETE', `jobs/${number}`).catch(() => null);
    await pollJobs();
}

/**
 * What it said, without the program's name.
 * @param {Job} job @returns {string[]}
 */
export function wordsOf(job) {
    const lines = job.log.map(line => line.replace(/^hadal: /, '')).filter(line => line);
    return job.signal ? [...lines, `it was ended by the system (${job.signal})`] : lines;
}

/**
 * Runs a job to its end, and throws its last words if it fails. The caller removes one that succeeds.
 * @param {Order} order @param {AbortSignal} signal @param {(job: Job) => unknown} onProgress
 * @returns {Promise<Job>}
 */
export async function runJob(order, signal, onProgress = () => null) {
    const number = await startJob(order);
    return new Promise((resolve, reject) => {
        /** @param {Job[]} jobs */
        const watcher = jobs => {
            const job = signal.aborted ? undefined : jobs.find(each => each.number === number);
            if (job && job.state === 'running') return onProgress(job);
            watchers.delete(watcher);
            if (job && job.state === 'done') return resolve(job);
            removeJob(number);
            reject(job ? failure('JobFailed', wordsOf(job).pop() || 'it failed')
                : signal.aborted || connection.isUp ? failure('AbortError', 'cancelled')
                    : new Error('the explorer stopped before this was done'));
        };
        watchers.add(watcher);
    });
}

/**
 * Runs a job, and gives what it wrote and what it said.
 * @param {Order} order @param {AbortSignal} signal @param {(job: Job) => unknown} [onProgress]
 */
export async function fetchOutput(order, signal, onProgress) {
    const job = await runJob(order, signal, onProgress);
    try {
        const file = await (await request('GET', `outputs/${job.number}`, undefined, signal)).blob();
        const words = wordsOf(job).filter(line => !line.startsWith(job.output) && !/will take|left$/.test(line));
        return {file, words};
    } finally {
        removeJob(job.number);
    }
}

/** @param {number} seconds */
function roughly(seconds) {
    return seconds < 90 ? `${Math.ceil(seconds)} s`
        : seconds < 5400 ? `${Math.round(seconds / 60)} min` : `${(seconds / 3600).toFixed(1)} h`;
}

/** A bar with words below it, and the means to bring both up to date. */
export function progressDisplay() {
    const bar = element('progress', {'aria-label': 'Progress'}), words = element('p', {class: 'hint'}, 'Starting');
    return {
        parts: [bar, words],
        /** @param {Job} job */
        update({progress}) {
            if (!progress) return;
            if (progress.share >= 0) bar.value = progress.share;
            else bar.removeAttribute('value');
            const left = progress.secondsLeft > 0 ? ` · about ${roughly(progress.secondsLeft)} left` : '';
            words.textContent = capitalised(progress.stage) + left;
        },
    };
}
