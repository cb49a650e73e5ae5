// Says in the header, and under it, whether the map can be trusted.

import { byId, setText } from './dom.js';

// `link` is the word in the header. A `title` and its `text` go under it, with a `detail` on hover.
export function showCondition({ link, isLost = false, title = '', text = '', detail }) {
  document.body.classList.toggle('is-lost', isLost);
  setText(byId('link'), link);
  byId('notice').hidden = !title;
  byId('notice').title = detail || '';
  setText(byId('notice-title'), title);
  setText(byId('notice-text'), text);
}
