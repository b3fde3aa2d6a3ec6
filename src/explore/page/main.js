import {clickPicture, startActions} from './actions.js';
import {flushAddress, readAddress, startAddress} from './address.js';
import {fitted} from './camera.js';
import {byId, isByTouch} from './dom.js';
import {startFiles} from './files.js';
import {startFinding} from './finding.js';
import {followFiles} from './following.js';
import {startGestures} from './gestures.js';
import {startGliding} from './gliding.js';
import {startFollowingItems} from './item-places.js';
import {pollJobs} from './jobs.js';
import {startJulia} from './julia.js';
import {complain} from './notices.js';
import {startPainter} from './painter.js';
import {screenSize, startPicture, watchScreen} from './picture.js';
import {startReadout} from './readout.js';
import {setPosterSize} from './save-panel.js';
import {startSaving} from './saving.js';
import {amended, catalogue, textOf} from './scene.js';
import {connection, leave, request} from './server.js';
import {fetchGivenSoundtrack} from './soundtrack.js';
import {read, startState, state} from './state.js';
import {startSurvey} from './survey.js';

async function start() {
    connection.addEventListener('change', () => {
        byId('gone').hidden = connection.isUp;
    });
    addEventListener('pagehide', leave);
    const first = await (await request('GET', 'start')).json(), size = state.camera.size = screenSize();
    Object.assign(catalogue, first.catalogue);
    const opening = amended(first.hasPlace ? first.scene : fitted(first.scene, size), {size: ''});
    const reading = await readAddress() || await read(opening);
    setPosterSize(textOf(first.scene, 'size'));
    for (const begin of [startAddress, startPainter, startPicture, startReadout, startFinding, startJulia, startFiles,
        startSaving, startFollowingItems, startSurvey, startGliding, startActions]) begin();
    startState(reading);
    flushAddress();
    watchScreen();
    startGestures(clickPicture);
    if (isByTouch()) byId('welcome').textContent = 'Pinch to zoom and drag to pan. Press and hold to find a minibrot.';
    for (const type of ['pointerdown', 'wheel', 'keydown', 'drop'])
        addEventListener(type, () => byId('welcome').classList.add('seen'), {once: true});
    byId('picture').focus();
    fetchGivenSoundtrack(textOf(first.scene, 'audio')).catch(complain);
    pollJobs();
    await followFiles(first);
}

start().catch(complain);

// A script that Firefox's driver runs would get copies of the modules if it imported them itself.
Object.assign(window, {loadModule: (/** @type {string} */ name) => import(`./${name}.js`)});
