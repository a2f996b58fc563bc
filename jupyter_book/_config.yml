title: What goes wrong in linear regression
author: ""
only_build_toc_files: true
execute:
  execute_notebooks: "off" # coursekit build runs the lessons itself.
parse:
  myst_enable_extensions: [deflist, dollarmath, amsmath, html_image]
  myst_dmath_double_inline: true
sphinx:
  config:
    # In place of the default list, which adds scripts that this site has no use for.
    extensions:
      - jupyter_book
      - myst_nb
      - sphinx_book_theme
      - sphinx_copybutton
      - sphinx_external_toc
      - coursekit.publishing.extension
    html_copy_source: false
    html_show_copyright: false
    html_use_index: false
    html_theme_options:
      use_download_button: false
      use_fullscreen_button: false
      navbar_persistent: []
      footer_content_items: []
      search_bar_text: Search the course
      pygments_light_style: a11y-high-contrast-light
      pygments_dark_style: a11y-high-contrast-dark
    mathjax_path: mathjax/tex-chtml-full.js
    mathjax3_config:
      options: { enableMenu: false }
    myst_heading_anchors: 3
    nb_code_prompt_show: Show the code
    nb_code_prompt_hide: Hide the code
    nb_ipywidgets_js: {}
    nb_merge_streams: true
