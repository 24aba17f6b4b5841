# The manual as a site. mkdocs.yml has its settings.

.PHONY: docs

docs:
	@$(SETUP) install docs
	$(PYTHON) -m mkdocs build --site-dir $(call quote,$(abspath $(BUILD))/site)
	@echo 'Open $(BUILD)/site/index.html in a browser.'
