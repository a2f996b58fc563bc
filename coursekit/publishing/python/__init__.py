"""Putting Python itself into the site: Pyodide, the packages that it loads, and JupyterLite."""
