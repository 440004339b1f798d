"""Which part of the manual explains which screen."""

from fnmatch import fnmatchcase

from config.manual import pages

# Patterns over the names of routes. The first that fits counts.
TOPICS = {
    "index": "first-import",
    "login": "security#signing-in",
    "password_change*": "security#signing-in",
    "auth_*": "running#users-and-roles",
    "api_token_*": "api#tokens",
    "api_docs": "api",
    "lookup_list": "lookup#check-a-list",
    "catalog_lookupscore_*": "lookup",
    "catalog_catalogrecord_changelist": "search",
    "catalog_catalogrecord_*": "history",
    "catalog_index_*": "indexes",
    "catalog_stopword_*": "search#stop-words",
    "matching_matcher_evaluat*": "evaluation",
    "matching_matcher_import": "koha#importing-rules",
    "matching_*": "rules",
    "imports_batch_add": "first-import",
    "imports_batch_load": "first-import#1-load-your-catalogue",
    "imports_batch_encoding": "formats#encodings",
    "imports_batch_duplicates": "duplicates",
    "imports_batch_group": "duplicates#decide",
    "imports_batch_group_undo": "duplicates#undo-one-group",
    "imports_batch_reason": "review#reviewing-by-reason",
    "imports_batch_record": "review#deciding",
    "imports_batch_discard": "review#discarding",
    "imports_batch_*": "review",
    "imports_profile_*": "review#profiles",
    "imports_overlayset_*": "overlay",
    "imports_modificationtemplate_*": "templates",
    "feeds_collection_*": "collections",
    "feeds_feed_*": "feeds",
    "ils_connection_*": "connection",
    "ils_send*": "koha-live#send",
    "ils_removals": "koha-live#send",
    "ils_refresh": "library-system#refresh",
    "ils_system": "library-system#numbers",
    "ils_*": "library-system#what-waits-to-go-back",
}


def address_for(route: str) -> str:
    fitting = (topic for pattern, topic in TOPICS.items() if fnmatchcase(route, pattern))
    name, _mark, anchor = next(fitting, pages.CONTENTS).partition("#")
    return pages.address(name, anchor)
