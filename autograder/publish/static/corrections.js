// Moves a student's work into a corrected handout. Both are notebooks, as JSON.

const text = (cell) => [cell.source].flat().join("");
const takesAnswer = (cell) => cell.metadata.nbgrader?.solution || cell.id === "student-id";

export const editionOf = (notebook) => notebook.metadata?.heatlab_handout?.edition;

// Answers go to the cells of the same id. Whatever else the student wrote or changed becomes a cell
// of their own, after the cell that it followed.
export function carryOver(work, handout) {
  const given = new Map(Object.entries(work.metadata.heatlab_handout.given));
  const groups = handout.cells.map((cell) => [{ ...cell }]);
  const first = [];
  let place = first;
  for (const cell of work.cells) {
    // A text's id is only its position, so a text is found by its words.
    const isText = cell.cell_type === "markdown" && !cell.metadata.nbgrader;
    const same = ([other]) => (isText ? given.has(cell.id) && text(other) === given.get(cell.id) : other.id === cell.id);
    const group = groups.find(same);
    place = group ?? place;
    if (text(cell) === given.get(cell.id) || (!given.has(cell.id) && !text(cell).trim())) continue;
    const attachments = cell.attachments && { attachments: cell.attachments };
    if (group && takesAnswer(group[0]) && group[0].cell_type === cell.cell_type) {
      Object.assign(group[0], { source: cell.source }, attachments);
    } else {
      const id = given.has(cell.id) || group ? `kept-${Math.random().toString(36).slice(2)}` : cell.id;
      const unrun = cell.cell_type === "code" && { outputs: [], execution_count: null };
      place.push({ id, cell_type: cell.cell_type, source: cell.source, metadata: {}, ...attachments, ...unrun });
    }
  }
  return { ...handout, cells: [first, ...groups].flat() };
}
