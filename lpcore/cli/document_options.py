"""The options of `lpcore study` that ask for documents. Their libraries are slow to load, so they wait until then."""

import argparse

from lpcore.memo import Memo
from lpcore.planning.plan import Plan
from lpcore.study import Study
from lpcore.words import ENGLISH, languages, speaking


def add_options(parser: argparse.ArgumentParser) -> None:
    add = parser.add_argument_group("documents").add_argument
    add("--workbook", action="store_true", help="write workbook.xlsx")
    add("--report", action="store_true", help="write report.html")
    add("--save", action="store_true", help="write study.lpstudy, which the dashboard opens")
    add("--member-pages", action="store_true", help="write a page for each member: member-pages.html and .zip")
    add("--language", choices=languages(), default=ENGLISH, help="of the documents, not of CSV and JSON files")


def files(arguments: argparse.Namespace, study: Study, plan: Plan, memo: Memo) -> dict[str, bytes]:
    """The documents that the options ask for, by file name."""
    if not (arguments.workbook or arguments.report or arguments.member_pages or arguments.save):
        return {}
    from lpcore.report.handout import Handout
    from lpcore.report.html_report import html_report
    from lpcore.report.member_pages import member_files, member_pages
    from lpcore.report.workbook import workbook
    from lpcore.study_file import SUFFIX, save_study

    handout, documents = Handout(study, plan, memo=memo), {}
    with speaking(arguments.language):
        if arguments.workbook:
            documents["workbook.xlsx"] = workbook(handout)
        if arguments.report:
            documents["report.html"] = html_report(handout).encode()
        if arguments.member_pages:
            documents["member-pages.html"] = member_pages(handout).encode()
            documents["member-pages.zip"] = member_files(handout)
    if arguments.save:
        documents[f"study{SUFFIX}"] = save_study(study, plan, memo=memo)
    return documents
