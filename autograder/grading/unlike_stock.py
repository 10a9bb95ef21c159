"""What a course relies on that `nbgrader autograde` provides and `heatlab grade` does not."""

import os
from pathlib import Path

from traitlets.config import Config

from autograder.data.cells import Template

_CONVERTING = "sanitize_preprocessors autograde_preprocessors pre_convert_hook post_convert_hook"
_EXECUTING = """enabled extra_arguments kernel_name kernel_manager_class skip_cells_with_tag
    timeout_func on_notebook_start on_cell_start on_cell_execute on_cell_complete"""
_UNUSED_SETTINGS = {
    "Autograde": _CONVERTING,
    "BaseConverter": "pre_convert_hook post_convert_hook",
    "Execute": _EXECUTING,
    "ExecutePreprocessor": _EXECUTING,
    "CourseDirectory": "notebook_id student_id",
}


def unlike_stock(config: Config, templates: list[Template]) -> list[str]:
    """A warning for each such thing."""
    warnings = [
        f"nbgrader_config.py sets {name}, which `heatlab grade` does not use."
        for section, names in _UNUSED_SETTINGS.items()
        for name in names.split()
        if name in config.get(section, {})
    ]
    profile = Path(os.environ.get("IPYTHONDIR") or Path.home() / ".ipython") / "profile_default"
    warnings += [
        f"A Jupyter kernel would run {path} first, and `heatlab grade` does not."
        for path in sorted([*profile.glob("startup/*.py"), *profile.glob("startup/*.ipy")])
    ]
    return warnings + [
        f"{slot.grade_id} reads sys.modules. Under `heatlab grade`, common libraries are there "
        "before a student imports them. Check that the test still tells right from wrong."
        for template in templates
        for slot in template.slots
        if slot.is_test and "sys.modules" in slot.source
    ]
