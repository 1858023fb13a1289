"""The programme so far: a row for each year, with what was counted and what was released."""

from collections.abc import Callable
from contextlib import suppress
from dataclasses import replace
from pathlib import Path
from typing import Any

from PySide6.QtCore import Qt
from PySide6.QtWidgets import QApplication, QTableWidgetItem, QWidget

from restoration_gui.dialogs.numbers import NumbersDialog
from restoration_gui.document.workspace import TABLE_KINDS, Workspace
from restoration_gui.parts.form import without_key
from restoration_gui.parts.rows_editor import RowsEditor
from restoration_gui.parts.theme import set_role
from restoration_gui.parts.widgets import button, column, note_label, row, show_text
from solver import HistoryRow, InputError, Programme, Scenario
from solver.files.tables.history_reader import (
    ReadHistory,
    UndatedError,
    read_history_file,
    read_pasted_history,
)
from solver.inputs.history import HISTORY_COLUMNS, KEY, in_order
from solver.inputs.typed_history import history_fields, history_texts, typed_history

_ROWS_IN_SIGHT = 5
_UNDATED = "These counts have calendar years. In which year was your first release, now year 0?"
_TABLE = "A table of year, adults counted, and females and males released"


class HistoryPanel(QWidget):
    """It is a row of buttons until it is used. Rows that are refused stay as they were typed."""

    def __init__(self, workspace: Workspace) -> None:
        super().__init__()
        self._workspace, self._document = workspace, workspace.document
        self._shown: tuple[HistoryRow, ...] = ()
        self._is_refused = False
        self.editor, self.note = RowsEditor("Counts and releases", _ROWS_IN_SIGHT), note_label()
        self.editor.verticalHeader().hide()  # its numbers would pass for years
        self.record = button(
            "Record as released", self._record, "Add the plan on show to the table, as done."
        )
        self.add = button("Add a count", self._add_count)
        self.load = button("Import…", self._ask_file, f"{_TABLE}: CSV or .xlsx.")
        self.paste = button("Paste", self._paste, f"{_TABLE}, copied from a spreadsheet.")
        self.remove = button("Remove row", self.editor.remove_selected)
        buttons = row(self.record, self.add, self.load, self.paste, self.remove, None)
        self.setLayout(layout := column(buttons, self.editor, self.note))
        layout.setContentsMargins(0, 0, 0, 0)
        self.editor.edited.connect(self._take_typed)
        self._document.changed.connect(self._refresh)
        # Another input may have been the fault. But no edit can be made from within an edit.
        self._document.scenario_changed.connect(self._try_again, Qt.ConnectionType.QueuedConnection)
        self._document.replaced.connect(self._forget)
        self._forget()

    def open(self, path: Path) -> None:
        """Take the history in a CSV file or a workbook."""
        self._take(lambda: read_history_file(path, self._document.scenario))

    @property
    def _plan(self) -> Programme | None:
        """The one on show, if it answers the present inputs and is worth following."""
        shown = self._document.shown
        found = shown.recommendation if shown and not shown.rough else None
        if found and found.chance and found.programme.years and not self._document.out_of_date:
            return found.programme
        return None

    def _refresh(self) -> None:
        rows = self._document.scenario.history
        if rows != self._shown:  # as by Undo
            self._say("")
        if not self._is_refused:
            self._show(rows)
        self._shown, is_open = rows, bool(rows or self._is_refused)
        for widget in (self.editor, self.remove):
            widget.setVisible(is_open)
        self.record.setEnabled(self._plan is not None and not self._is_refused)

    def _show(self, rows: tuple[HistoryRow, ...]) -> None:
        """Unless what is typed already means them."""
        scenario, editor = self._document.scenario, self.editor
        fields = history_fields(scenario, rows)
        with suppress(InputError):
            if set(fields) <= set(editor.fields) and in_order(self._typed()) == rows:
                return
        editor.set_columns({name: _heading(name) for name in fields})
        editor.show_texts(history_texts(rows, fields))
        editor.scrollToBottom()

    def _typed(self) -> tuple[HistoryRow, ...]:
        return typed_history(self.editor.texts, self.editor.fields, self._document.scenario)

    def _take_typed(self) -> None:
        try:
            scenario = self._document.scenario.with_history(self._typed())
        except InputError as error:
            self._say(without_key(error), is_refused=True)
        else:
            self._say("")
            self._document.edit(scenario, "counts")
        self._refresh()

    def _try_again(self) -> None:
        if self._is_refused:
            self._take_typed()

    def _take(self, read: Callable[[], ReadHistory]) -> None:
        try:
            rows, summary = read()
        except UndatedError:
            if self._ask_first_year():
                self._take(read)
            return
        except InputError as error:
            self._workspace.report(InputError(without_key(error)))
            return
        self._show(rows)
        self._take_typed()
        if not self._is_refused:
            self._say(summary)

    def _ask_first_year(self) -> bool:
        scenario, key = self._document.scenario, "programme.first_year"

        def dated(values: dict[str, Any]) -> Scenario:
            if not values["first_year"]:
                raise InputError("Give a year, such as 2027.")
            return scenario.with_values({key: values["first_year"]})

        asked = [replace(scenario.parameters[key], blank="")]
        values = NumbersDialog(self, "First year", _UNDATED, asked, scenario.units, dated).ask()
        if values:
            self._document.edit(dated(values), "the first year")
        return bool(values)

    def _record(self) -> None:
        def record() -> None:
            if plan := self._plan:
                self._document.edit(self._document.scenario.having_released(plan), "a release")

        self._workspace.attempt(record)

    def _add_count(self) -> None:
        """In the year after the last count, ready to be typed."""
        scenario, editor = self._document.scenario, self.editor
        counted = [row.year + 1 for row in scenario.history if row.adults is not None]
        first = scenario.history[0].year + 1 if scenario.history else scenario.first_year or 0
        year = str(max(counted, default=first))
        years = [texts[0] for texts in editor.texts]
        at = years.index(year) if year in years else editor.rowCount() - 1
        if year not in years:
            editor.setItem(at, 0, QTableWidgetItem(year))
        editor.setFocus()
        editor.setCurrentCell(at, editor.fields.index("adults"))
        editor.edit(editor.currentIndex())

    def _ask_file(self) -> None:
        if path := self._workspace.ask_open_path("Import counts and releases", TABLE_KINDS):
            self.open(path)

    def _paste(self) -> None:
        text = QApplication.clipboard().text()
        self._take(lambda: read_pasted_history(text, self._document.scenario))

    def _say(self, text: str, is_refused: bool = False) -> None:
        self._is_refused = is_refused
        show_text(self.note, text)
        set_role(self.note, "bad" if is_refused else "quiet")
        self._workspace.set_problem(KEY, text * is_refused)

    def _forget(self) -> None:
        self._say("")
        self.editor.set_columns({})
        self._refresh()


def _heading(name: str) -> tuple[str, str]:
    column = HISTORY_COLUMNS[name]
    label = column.label + " (km)" * (column.unit == "km")
    return label.replace(" ", "\n"), column.help
