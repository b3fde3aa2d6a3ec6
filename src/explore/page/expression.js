// Typing a layer's expression. Only what the program accepts reaches the scene, so the last good picture stays.

import {button, capitalised, element, fill, fold, hint} from './dom.js';
import {complain} from './notices.js';
import {catalogue} from './scene.js';
import {readAnswer, request} from './server.js';
import {editStack, isOneOperand, presentStack, recast, sceneWith} from './stack.js';
import {inPlainWords, wordsFor} from './words.js';

export const EXAMPLE = 'wave(depth/4)*0.8';

const TYPING_PAUSE_MILLISECONDS = 250;

/**
 * What has been typed and not yet accepted, by the layer's place, with the expression that it was typed over.
 * @type {Map<number, {over: string, text: string}>}
 */
export const drafts = new Map();

/**
 * The program's refusal, or empty.
 * @param {number} place @param {string} kind @param {string} text
 */
async function refusalOf(place, kind, text) {
    if (!text.trim()) return `type an expression, such as ${kind === 'color' ? `palette(${EXAMPLE})` : EXAMPLE}`;
    const stack = presentStack();
    stack.layers[place].keys[kind] = text.trim();
    try {
        await readAnswer(await request('POST', 'check', {scene: sceneWith(stack)}));
        return '';
    } catch (error) {
        if (!(error instanceof Error) || error.name !== 'BadInput') throw error;
        return error.message.replace(/^layer '.*?': ((value|color): )?/, '').replace(/ with --trap.*/, ' below')
            .replace(/--param\b( NAME=NUMBER)?/, 'a parameter');
    }
}

/** @param {HTMLElement} place @param {string} refusal @param {string} text */
function showRefusal(place, refusal, text) {
    const CONTEXT = 18;
    const [, column, reason = refusal] = /^column (\d+): (.*)/.exec(refusal) || [];
    const at = Number(column) - 1 + text.length - text.trimStart().length;
    fill(place, Boolean(column) && element('code', {}, at > CONTEXT && '…', text.slice(Math.max(at - CONTEXT, 0), at),
        element('mark', {}, text[at] || ' '), text.slice(at + 1, at + CONTEXT), text.length > at + CONTEXT && '…'),
    refusal && element('p', {}, column ? `Column ${at + 1}: ${reason}` : capitalised(reason)));
}

/** @param {number} place @param {string} kind @param {string} accepted */
function expressionBox(place, kind, accepted) {
    const draft = drafts.get(place), key = `layers ${place} expression`;
    const refusals = element('div', {class: 'refusal', role: 'status', id: `refusal-${place}`});
    let timer = 0;
    const check = async () => {
        const typed = box.value, text = typed.replace(/\s/g, ' ').replace(/\u2212/g, '-');
        const isOutdated = () => box.value !== typed || presentStack().layers[place]?.keys[kind] !== accepted ||
            drafts.get(place)?.text !== typed;
        if (isOutdated()) return;
        const refusal = text.trim() === accepted ? '' : await refusalOf(place, kind, text);
        if (isOutdated()) return;
        showRefusal(refusals, refusal, text);
        box.setAttribute('aria-invalid', String(refusal !== ''));
        if (refusal) return;
        drafts.delete(place);
        delete box.dataset.unapplied;
        accepted = text.trim();
        editStack(stack => Object.assign(stack.layers[place].keys, {[kind]: accepted}),
            {gesture: key, isShown: box.isConnected});
    };
    const checkSoon = () => {
        drafts.set(place, {over: accepted, text: box.value});
        box.dataset.unapplied = '';
        clearTimeout(timer);
        timer = setTimeout(() => check().catch(complain), TYPING_PAUSE_MILLISECONDS);
    };
    /** @type {HTMLTextAreaElement} */
    const box = element('textarea', {
        'class': 'expression', 'rows': '3', 'spellcheck': 'false', 'autocapitalize': 'off', 'autocorrect': 'off',
        'aria-label': 'Expression', 'aria-describedby': refusals.id, 'data-key': key, 'input': checkSoon,
        'change': event => event.stopPropagation(),
    }, draft?.over === accepted ? draft.text : accepted);
    if (draft?.over === accepted) checkSoon();
    else drafts.delete(place);
    return {box, refusals};
}

/**
 * The picture stays as it is, unless the layer has had an expression of that kind.
 * @param {number} place @param {string} kind
 */
function switchKind(place, kind) {
    editStack(stack => recast(stack, place, 'expression', keys => {
        const inner = /^palette\((.*)\)$/.exec(keys.color || '')?.[1];
        const value = inner && isOneOperand(inner) ? inner : '';
        if (kind === 'value') return {...keys, color: '', value: value || keys.value || EXAMPLE};
        const color = !value && keys.color || `palette(${keys.value})`;
        return {...keys, color, blend: keys.blend === 'phase' ? '' : keys.blend};
    }));
}

/** @param {HTMLTextAreaElement} box */
function vocabulary(box) {
    /** @param {string} shown @param {string} help @param {string} before @param {string} after the selection */
    const entry = (shown, help, before, after) => element('button', {
        type: 'button',
        click: () => {
            const {selectionStart: start, selectionEnd: end} = box, kept = after && box.value.slice(start, end);
            box.setRangeText(before + kept + after, start, end);
            box.selectionStart = box.selectionEnd = start + before.length + kept.length;
            box.focus();
            box.dispatchEvent(new Event('input'));
        },
    }, element('code', {}, shown), help && ` ${inPlainWords(help)}`);
    return [hint('Press one to put it in. Arithmetic, comparisons, pi and i work too.'),
        element('div', {class: 'vocabulary'},
            ...catalogue.inputs.map(({name, help}) => entry(name, help, name, '')),
            ...catalogue.functions.map(({name, help}) => {
                const [, operands = '', rest = help] = /^(\(.*?\))[:,;]? ?(.*)/.exec(help) || [];
                return entry(name + operands, rest, `${name}(`, ')');
            }))];
}

/** @param {number} place @param {import('./stack.js').Item} layer */
export function expressionEditor(place, layer) {
    const kind = layer.keys.color ? 'color' : 'value', {box, refusals} = expressionBox(place, kind, layer.keys[kind]);
    return element('div', {class: 'editor'},
        element('div', {class: 'tabs'}, ...['value', 'color'].map(name =>
            button(wordsFor('layers', {name}).label, () => name === kind || switchKind(place, name),
                {'aria-pressed': String(name === kind), 'data-key': `layers ${place} ${name}`}))),
        box, refusals, hint(wordsFor('layers', {name: kind}).help),
        fold(`layers ${place} names`, ['Names and functions'], () => vocabulary(box)));
}
