// The map needs Leaflet, which is installed apart. Without it, the page says what to install.

import { ask } from './poller.js';
import { showCondition } from './notice.js';

if (window.L) {
  import('./live.js');
} else {
  ask('leaflet.js', {}).then(refusal => showCondition(refusal ?
    { link: 'No map', title: 'Leaflet is missing', text: refusal.reply.message } :
    { link: 'No map', title: 'Leaflet did not load', text: 'Load the page again.' }));
}
