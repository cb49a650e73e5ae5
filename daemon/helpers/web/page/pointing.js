// The ways to point at a place on the map: a single click or tap, or Enter for its middle.

const DOUBLE_CLICK_MS = 300;

// `answer` has the `point` that is pinned, and can `open` another.
export function listenForPlaces({ map, frame }, answer) {
  let timer = null, pinnedBefore = null, doubledAt = -Infinity;

  // Safari tells of a double tap before it tells of the second tap.
  map.on('click', ({ latlng, originalEvent: { detail, timeStamp } }) => {
    if (detail > 1 || timeStamp - doubledAt < DOUBLE_CLICK_MS) return;
    clearTimeout(timer);
    pinnedBefore = answer.point;
    timer = setTimeout(() => answer.open(frame.toPlane(latlng)), DOUBLE_CLICK_MS);
  });

  // A slow one has already dropped a pin, which is taken back.
  map.on('dblclick', ({ originalEvent: { timeStamp } }) => {
    doubledAt = timeStamp;
    clearTimeout(timer);
    if (answer.point !== pinnedBefore) answer.open(pinnedBefore);
  });

  // Not by :focus-visible, since Leaflet gives the map that focus at a click too.
  const box = map.getContainer();
  box.addEventListener('keyup', ({ key }) => box.classList.toggle('is-keyed', key !== 'Escape'));
  box.addEventListener('pointerdown', () => box.classList.remove('is-keyed'));
  box.addEventListener('keydown', ({ key, target }) => {
    if (key === 'Enter' && target === box) answer.open(frame.toPlane(map.getCenter()));
  });
}
