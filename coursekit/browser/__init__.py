"""What the site's Python worker runs. `requests.answer` is its one entrance."""
