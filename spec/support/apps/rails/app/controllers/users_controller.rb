class UsersController < ActionController::Base
  layout 'application'

  def index
    limit = params[:limit].to_i
    @users = User.older_than(-1).limit(limit)
    @labels = @users.map do |user|
      label = user.label
      label.upcase
    end
  end

  def show
    @user = User.find(params[:id])
  end
end
