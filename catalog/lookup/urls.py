from django.contrib import admin
from django.urls import path

from catalog.lookup import service, views

urlpatterns = [
    path("api/lookup", service.lookup, name="lookup"),
    path("cgi-bin/sdrsmd", service.lookup, name="sdrsmd"),
    path("lookup/", admin.site.admin_view(views.check_list), name="lookup_list"),
]
