// Shows only what the address names: #person=NAME or #project=NAME.
const picker = document.getElementById("picker");
const all = (selector, within = document) => [...within.querySelectorAll(selector)];
const title = document.title;
const plain = (text) => text.normalize().trim().replace(/\s+/g, " ").toLowerCase();

function decoded(text) {
  try {
    return decodeURIComponent(text);
  } catch {
    return text;
  }
}

// A part carries the position of its person or project in the picker's list.
function show(kind, position) {
  for (const part of all("[data-person], [data-project]")) {
    part.hidden = Boolean(kind) && part.dataset[kind] !== position;
  }
  const hasRows = (within) => all("tr[data-project], article", within).some((row) => !row.hidden);
  for (const group of all("[data-group]")) group.hidden = !hasRows(group);
  for (const section of all("section")) section.querySelector(".none").hidden = hasRows(section);
}

function follow() {
  const [, asked, text] = location.hash.match(/^#(person|project)=(.+)/s) ?? [];
  const options = asked ? [...picker.elements[asked].options].slice(1) : [];
  const option = options.find((each) => plain(decoded(each.value)) === plain(decoded(text)));
  const kind = option ? asked : "";
  for (const select of picker.elements) select.value = select.name === kind ? option.value : "";
  show(kind, String(options.indexOf(option)));
  document.body.dataset.shown = kind;
  document.title = option ? `${option.text}: ${title}` : title;
  document.getElementById("chosen").textContent = option ? ` for \u2068${option.text}\u2069` : "";
  document.getElementById("everything").hidden = !option;
  const status = document.getElementById("status");
  status.className = option ? "unseen" : "";
  status.textContent = !asked ? "" : option ? `Showing only ${option.text}.` : `Nothing is planned for ${decoded(text)}.`;
  if (asked) requestAnimationFrame(() => scrollTo(0, 0));
}

picker.hidden = false;
picker.addEventListener("change", ({ target }) => {
  location.hash = target.value ? `${target.name}=${target.value}` : "";
});
addEventListener("hashchange", follow);
// At once, so that a large page is not laid out whole; and again to undo the jump to the anchor.
follow();
addEventListener("load", follow);
