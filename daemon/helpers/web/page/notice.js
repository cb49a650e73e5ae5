// Says in the header, and over the map, whether what it shows can be trusted.

import { byId, setText } from './dom.js';

// `link` is the word in the header. A `title` and its `text` go over the map.
export function showCondition({ link, isLost = false, title = '', text = '' }) {
  document.body.classList.toggle('is-lost', isLost);
  setText(byId('link'), link);
  byId('notice').hidden = !title;
  setText(byId('notice-title'), title);
  setText(byId('notice-text'), text);
}
