// All text reaches the page through these, so that an id or a warning is never taken for markup.

export const byId = id => document.getElementById(id);

// These two leave alone what is unchanged, so that a user can select text while the page updates.
export function setText(element, text) {
  if (element.textContent !== text) element.textContent = text;
}

export function setClass(element, name) {
  if (element.className !== name) element.className = name;
}

export function append(parent, tag, className = '') {
  const element = document.createElement(tag);
  element.className = className;
  return parent.appendChild(element);
}

// Gives the parent one child for each text. `tags` repeat, as dt and dd do in a list of facts.
export function setChildren(parent, tags, texts) {
  while (parent.children.length > texts.length) parent.lastChild.remove();
  texts.forEach((text, i) => setText(parent.children[i] || append(parent, tags[i % tags.length]), text));
}

// `facts` are pairs of a label and a text. One without a text is left out.
export function setFacts(list, facts) {
  setChildren(list, ['dt', 'dd'], facts.filter(([, text]) => text).flat());
}

// Keeps one value in `kept` for each item, by its id, and calls `update` with both.
export function reconcile(kept, items, { create, update, remove }) {
  const ids = new Set(items.map(item => item.id));
  for (const [id, value] of kept) {
    if (ids.has(id)) continue;
    remove(value);
    kept.delete(id);
  }
  items.forEach((item, index) => {
    if (!kept.has(item.id)) kept.set(item.id, create(item));
    update(kept.get(item.id), item, index);
  });
}
