import {clickPicture, startActions} from './actions.js';
import {byId} from './dom.js';
import {startFiles} from './files.js';
import {startFinding} from './finding.js';
import {followFiles} from './following.js';
import {startGestures} from './gestures.js';
import {startFollowingItems} from './item-places.js';
import {pollJobs} from './jobs.js';
import {startJulia} from './julia.js';
import {complain} from './notices.js';
import {startPainter} from './painter.js';
import {screenSize, startPicture, watchScreen} from './picture.js';
import {startReadout} from './readout.js';
import {setPosterSize} from './save-panel.js';
import {startSaving} from './saving.js';
import {catalogue, textOf} from './scene.js';
import {connection, request} from './server.js';
import {fetchGivenSoundtrack} from './soundtrack.js';
import {flushAddress, startState} from './state.js';

// Each run has a new token. It leaves that for the tabs and bookmarks of earlier runs on the same port.
function followLaterRuns() {
    localStorage.setItem('path', location.pathname);
    addEventListener('storage', ({key, newValue}) => {
        if (key !== 'path' || !newValue || !/^\/\w+\/$/.test(newValue) || newValue === location.pathname) return;
        flushAddress();
        location.replace(newValue + location.hash);
    });
}

async function start() {
    connection.addEventListener('change', () => {
        byId('gone').hidden = connection.isUp;
    });
    const first = await (await request('GET', 'start')).json();
    Object.assign(catalogue, first.catalogue);
    setPosterSize(textOf(first.scene, 'size'));
    startPainter();
    startPicture();
    startReadout();
    startFinding();
    startJulia();
    startFiles();
    startSaving();
    startFollowingItems();
    startState(first.scene, screenSize());
    watchScreen();
    startGestures(clickPicture);
    startActions();
    for (const type of ['pointerdown', 'wheel', 'keydown', 'drop'])
        addEventListener(type, () => byId('welcome').classList.add('seen'), {once: true});
    byId('picture').focus();
    fetchGivenSoundtrack(textOf(first.scene, 'audio')).catch(complain);
    pollJobs();
    followLaterRuns();
    await followFiles(first);
}

start().catch(complain);
