"""One short script per page. Streamlit names a page's URL after its file, hence the hyphens."""
