"""MkDocs hooks, which give a page to each example that the manual links to."""

import re
from pathlib import Path

from mkdocs.structure.files import File

HERE = Path(__file__).parent
OUTSIDE = re.compile(r"\]\(\.\./\.\./([^)#]+)\)")  # from a page in a folder of docs
LANGUAGES = {".py": "python", ".toml": "toml"}


def on_files(files, config):
    linked = {name for page in files.documentation_pages() for name in OUTSIDE.findall(page.content_string)}
    for name in sorted(linked):
        path = HERE.parent / name
        if path.is_file():  # otherwise MkDocs reports the link
            listing = f"````{LANGUAGES.get(path.suffix, 'text')}\n{path.read_text(encoding='utf-8')}````"
            files.append(File.generated(config, f"files/{name}.md", content=f"# {name}\n\n{listing}\n"))
    return files


def on_page_markdown(markdown, **_):
    markdown = markdown.replace("```sh\n", "```text\n")  # Pygments takes the "case" of case.toml for a keyword
    return OUTSIDE.sub(r"](../files/\1.md)", markdown)
