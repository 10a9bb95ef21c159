"""Refusing a key that no longer fits the released notebook, since it would give wrong marks."""

from autograder.course.errors import CourseError
from autograder.data.cells import Template
from autograder.keys.key import Key, cell_id
from autograder.repair.numbers import ranges_of, stated_ranges


def require_match(key: Key, templates: list[Template]) -> None:
    """Parts, points and ranges must be those that were released."""
    slots = {slot.grade_id: slot for template in templates for slot in template.slots}
    parts = {cell_id(part): part for part in key.parts.values()}
    release = f"run `heatlab release {key.name}`"
    if unknown := sorted(parts.keys() - slots.keys()):
        raise CourseError(
            f"The key of {key.name} marks {', '.join(unknown)}, which the released notebook "
            f"does not have. Put the key back, or {release}."
        )
    for name, slot in slots.items():
        if name not in parts and "autograder.mark.stock" in slot.source:
            raise CourseError(
                f"The released notebook of {key.name} has {name}, which the key does not mark. "
                "Put the part back in the key."
            )
        if name in parts and parts[name].points != slot.points:
            raise CourseError(
                f"The key of {key.name} gives {parts[name].name} {parts[name].points:g} points, "
                f"and the gradebook {slot.points or 0:g}. To change them there too, {release}."
            )
    for question in key.questions:
        if (shown := slots.get(f"numbers-{question.name}")) is None:
            continue
        old, new = stated_ranges(shown.source) or {}, ranges_of(question.specs)
        if changed := sorted(name for name in old | new if old.get(name) != new.get(name)):
            raise CourseError(
                f"In the key of {key.name}, the range of {question.name}.{changed[0]} is not the "
                "one that was released, so students would be marked on numbers that they never "
                f"saw. Put it back. If nobody has the handout yet, {release} instead."
            )
