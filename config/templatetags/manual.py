from django import template
from django.http import HttpRequest

from config.manual import topics

register = template.Library()


@register.simple_tag
def manual_address(request: HttpRequest) -> str:
    """The part of the manual that explains this screen."""
    match = request.resolver_match
    return topics.address_for((match and match.url_name) or "")
