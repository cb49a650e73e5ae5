// A place, written so that it can be read out or copied to a crew.

import { append, setText } from './dom.js';
import { globeFrame } from './frame.js';
import * as words from './words.js';

const CONFIRM_MS = 1500;
const FARTHEST = 6e6; // metres, beyond which the plane has left the globe

function formsOf(point, origin) {
  if (!origin || Math.hypot(...point) > FARTHEST) return [words.offset(point), ''];
  const { lat, lng } = globeFrame(origin).toMap(point).wrap();
  return [words.degreesAndMinutes(lat, lng), words.degrees(lat, lng)];
}

// Unlike navigator.clipboard, this also works over plain HTTP from another computer.
function copy(text, button) {
  getSelection().selectAllChildren(text);
  if (!document.execCommand('copy')) return;
  setText(button, 'Copied');
  setTimeout(() => setText(button, 'Copy'), CONFIRM_MS);
}

function addLine(parent) {
  const line = append(parent, 'p'), text = append(line, 'span'), button = append(line, 'button');
  setText(button, 'Copy');
  button.onclick = () => copy(text, button);
  return line;
}

// It needs no server, so it is there in an outage too.
export function showPlace(parent, point, origin) {
  parent.hidden = !point;
  if (!point) return;
  formsOf(point, origin).forEach((form, i) => {
    const line = parent.children[i] || addLine(parent);
    line.hidden = !form;
    setText(line.firstChild, form);
  });
}
