"""Self-contained HTML pages: reports, and feedback for students."""

from base64 import b64encode
from hashlib import sha256
from html import escape

_STYLE = """
:root { color-scheme: light dark; }
body { font: 16px/1.5 system-ui, sans-serif; max-width: 52em; margin: 2em auto; padding: 0 1em; }
h1 { font-size: 1.6em; } h2 { font-size: 1.2em; margin-top: 1.8em; }
p, td, th { overflow-wrap: break-word; }
table { border-collapse: collapse; margin: .6em 0; display: block; overflow-x: auto; }
th, td { padding: .2em .7em; text-align: right; vertical-align: top; }
tbody th, .words { text-align: left; }
thead tr { border-bottom: 1px solid #888; } tbody tr:nth-child(even) { background: #8882; }
pre { background: #8882; padding: .7em; overflow-x: auto; }
math { font-family: "Cambria Math", "STIX Two Math", "DejaVu Math TeX Gyre", math; }
.typed { white-space: pre-wrap; overflow-wrap: anywhere; }
.bar { background: #0072b2; height: 1em; }
"""
# Should any user's text ever slip through as markup, it can neither run nor fetch anything.
_POLICY = "default-src 'none'; img-src data:; style-src 'unsafe-inline'"


def page(title: str, body_html: str, style: str = "", script: str = "") -> str:
    """`script` is the only one that the page may run."""
    policy = _POLICY
    if script:
        policy += f"; script-src 'sha256-{b64encode(sha256(script.encode()).digest()).decode()}'"
        body_html += f"<script>{script}</script>"
    return (
        '<!doctype html>\n<html lang="en"><head><meta charset="utf-8">'
        f'<meta http-equiv="Content-Security-Policy" content="{policy}">'
        '<meta name="viewport" content="width=device-width, initial-scale=1">'
        f"<title>{escape(title)}</title><style>{_STYLE}{style}</style></head>\n"
        f"<body><main><h1>{escape(title)}</h1>\n{body_html}\n</main></body></html>\n"
    )
